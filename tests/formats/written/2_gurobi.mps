NAME 
ROWS
 N  OBJ
 E  0th     
 L  cap[1]  
 G  cap[2]  
 E  3th     
 E  4th     
 E  5th     
 E  6th     
 E  7th     
 E  8th     
COLUMNS
    2f        OBJ       -1.419
    2f        0th       0.5
    2f        cap[1]    0.688
    2f        cap[2]    -1.138
    2f        3th       1
    bin       OBJ       0.154
    bin       0th       0.545
    bin       cap[2]    -1.729
    bin       4th       1
    name      OBJ       1.216
    name      0th       -0.607
    name      cap[1]    0.411
    name      cap[2]    -1.505
    name      5th       1
    gen       OBJ       0.088
    gen       0th       0.127
    gen       cap[2]    0.841
    gen       6th       1
    flow[-1]  OBJ       1
    flow[-1]  0th       -0.892
    flow[-1]  cap[1]    0.783
    flow[-1]  cap[2]    0.129
    flow[-1]  7th       1
    x[0,1]    OBJ       2.375
    x[0,1]    cap[1]    2.057
    x[0,1]    8th       1
    Rg0th     0th       1
    Rg3th     3th       1
    Rg4th     4th       1
    Rg5th     5th       1
    Rg6th     6th       1
    Rg7th     7th       1
    Rg8th     8th       1
RHS
    RHS1      OBJ       -4
    RHS1      0th       -3.1585300000000003e+00
    RHS1      cap[1]    8.90849
    RHS1      cap[2]    2.5693300000000003e+00
    RHS1      3th       1.38
    RHS1      4th       1.1099999999999999e+00
    RHS1      5th       1.55
    RHS1      6th       2.31
    RHS1      7th       5
    RHS1      8th       5
BOUNDS
* Note: variable lower bounds are 0 unless specified otherwise
 LO BND1      2f        -2
 MI BND1      bin     
 UP BND1      bin       5
 LO BND1      name      -2
 MI BND1      gen     
 UP BND1      gen       5
 UP BND1      flow[-1]  5
 UP BND1      x[0,1]    5
 FX BND1      Rg0th     0
 UP BND1      Rg3th     4
 UP BND1      Rg4th     4
 UP BND1      Rg5th     4
 UP BND1      Rg6th     4
 UP BND1      Rg7th     4
 UP BND1      Rg8th     4
ENDATA
