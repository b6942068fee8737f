\ENCODING=ISO-8859-1
\Problem name: written/0_gurobi.mps

Maximize
 OBJ: - 1.208 name#0 - 0.004 _2f#1 + 0.656 RHS#2 - 1.288 amb#3 + 0.395 x(0,1)#4
      + 0.43 flow(m1)#5 + 6
Subject To
 _0th#0:   0.5 name#0 - 0.544 _2f#1 - 0.316 RHS#2 + 0.412 amb#3 + Rg0th#6
            = 0.18476
 cap(1)#1: 1.866 name#0 - 0.665 _2f#1 + 0.352 RHS#2 + 0.903 amb#3
           + 0.094 x(0,1)#4 - 0.743 flow(m1)#5 <= -0.0437500000000002
 cap(2)#2: 0.5 name#0 - 0.458 _2f#1 + 0.22 RHS#2 - 1.01 amb#3 >= -1.96458
 _3th#3:   name#0 + Rg3th#7  = 2.21
 _4th#4:   _2f#1 + Rg4th#8  = 2.46
 _5th#5:   RHS#2 + Rg5th#9  = 2.09
 _6th#6:   amb#3 + Rg6th#10  = 2.87
 _7th#7:   x(0,1)#4 + Rg7th#11  = 5
 _8th#8:   flow(m1)#5 + Rg8th#12  = 5
Bounds
      name#0 >= -2
      _2f#1 Free
-2 <= RHS#2 <= 5
-2 <= amb#3 <= 5
 0 <= flow(m1)#5 <= 5
      Rg0th#6 = 0
 0 <= Rg3th#7 <= 4
 0 <= Rg4th#8 <= 4
 0 <= Rg5th#9 <= 4
 0 <= Rg6th#10 <= 4
 0 <= Rg7th#11 <= 4
 0 <= Rg8th#12 <= 4
End
