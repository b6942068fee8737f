\ENCODING=ISO-8859-1
\Problem name: written/1_gurobi.mps

Maximize
 OBJ: - 0.818 _e1#0 + 0.732 amb#1 - 0.501 bin#2 + 0.879 name#3 - 1.072 gen#4
      + 0.914 x(0,1)#5 + [ - 3.06 _e1#0 ^2 - 0.24 _e1#0 * amb#1
      + 1.8 _e1#0 * bin#2 - 2.18 amb#1 ^2 - 4.28 amb#1 * bin#2 - 2.44 bin#2 ^2
      ] / 2 + 3
Subject To
 _0th#0:   1.099 _e1#0 - 0.292 bin#2 - 0.782 name#3 - 0.257 gen#4
           + 0.008 x(0,1)#5 + Rg0th#6  = 0.68422
 cap(1)#1: 0.224 _e1#0 + 1.007 bin#2 - 2.711 name#3 - 0.175 x(0,1)#5 <= 3.27188
 cap(2)#2: 0.078 _e1#0 + 0.217 bin#2 - 1.112 gen#4 >= -4.26282
 _3th#3:   _e1#0 + Rg3th#7  = 2.66
 _4th#4:   amb#1 + Rg4th#8  = 1.82
 _5th#5:   bin#2 + Rg5th#9  = 2.1
 _6th#6:   name#3 + Rg6th#10  = 1.06
 _7th#7:   gen#4 + Rg7th#11  = 5
 _8th#8:   x(0,1)#5 + Rg8th#12  = 5
 qc0: name#3 + [ 1.53 _e1#0 ^2 + 0.12 _e1#0 * amb#1 - 0.9 _e1#0 * bin#2
      + 1.09 amb#1 ^2 + 2.14 amb#1 * bin#2 + 1.22 bin#2 ^2 ] <= 0.661808
 qc1: [ _e1#0 ^2 + 2 amb#1 ^2 - gen#4 ^2 ] <= 0
 qc2: [ - bin#2 ^2 - name#3 ^2 + 3 gen#4 * x(0,1)#5 ] >= 0
Bounds
 -Inf <= _e1#0 <= 5
-2 <= amb#1 <= 5
      bin#2 >= -2
      name#3 >= -2
 0 <= gen#4 <= 5
      Rg0th#6 = 0
 0 <= Rg3th#7 <= 4
 0 <= Rg4th#8 <= 4
 0 <= Rg5th#9 <= 4
 0 <= Rg6th#10 <= 4
 0 <= Rg7th#11 <= 4
 0 <= Rg8th#12 <= 4
End
