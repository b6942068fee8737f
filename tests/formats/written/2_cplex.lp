\ENCODING=ISO-8859-1
\Problem name: written/2_gurobi.mps

Minimize
 OBJ: - 1.419 _2f#0 + 0.154 bin#1 + 1.216 name#2 + 0.088 gen#3 + flow(m1)#4
      + 2.375 x(0,1)#5 + 4
Subject To
 _0th#0:   0.5 _2f#0 + 0.545 bin#1 - 0.607 name#2 + 0.127 gen#3
           - 0.892 flow(m1)#4 + Rg0th#6  = -3.15853
 cap(1)#1: 0.688 _2f#0 + 0.411 name#2 + 0.783 flow(m1)#4 + 2.057 x(0,1)#5
           <= 8.90849
 cap(2)#2: - 1.138 _2f#0 - 1.729 bin#1 - 1.505 name#2 + 0.841 gen#3
           + 0.129 flow(m1)#4 >= 2.56933
 _3th#3:   _2f#0 + Rg3th#7  = 1.38
 _4th#4:   bin#1 + Rg4th#8  = 1.11
 _5th#5:   name#2 + Rg5th#9  = 1.55
 _6th#6:   gen#3 + Rg6th#10  = 2.31
 _7th#7:   flow(m1)#4 + Rg7th#11  = 5
 _8th#8:   x(0,1)#5 + Rg8th#12  = 5
Bounds
      _2f#0 >= -2
 -Inf <= bin#1 <= 5
      name#2 >= -2
 -Inf <= gen#3 <= 5
 0 <= flow(m1)#4 <= 5
 0 <= x(0,1)#5 <= 5
      Rg0th#6 = 0
 0 <= Rg3th#7 <= 4
 0 <= Rg4th#8 <= 4
 0 <= Rg5th#9 <= 4
 0 <= Rg6th#10 <= 4
 0 <= Rg7th#11 <= 4
 0 <= Rg8th#12 <= 4
End
