NAME 
OBJSENSE MAX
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
    name      OBJ       -1.208
    name      0th       0.5
    name      cap[1]    1.866
    name      cap[2]    0.5
    name      3th       1
    2f        OBJ       -0.004
    2f        0th       -0.544
    2f        cap[1]    -0.665
    2f        cap[2]    -0.458
    2f        4th       1
    RHS       OBJ       0.656
    RHS       0th       -0.316
    RHS       cap[1]    0.352
    RHS       cap[2]    0.22
    RHS       5th       1
    a-b       OBJ       -1.288
    a-b       0th       0.412
    a-b       cap[1]    0.903
    a-b       cap[2]    -1.01
    a-b       6th       1
    x[0,1]    OBJ       0.395
    x[0,1]    cap[1]    0.094
    x[0,1]    7th       1
    flow[-1]  OBJ       0.43
    flow[-1]  cap[1]    -0.743
    flow[-1]  8th       1
    Rg0th     0th       1
    Rg3th     3th       1
    Rg4th     4th       1
    Rg5th     5th       1
    Rg6th     6th       1
    Rg7th     7th       1
    Rg8th     8th       1
RHS
    RHS1      OBJ       -6
    RHS1      0th       1.8475999999999995e-01
    RHS1      cap[1]    -4.3750000000000178e-02
    RHS1      cap[2]    -1.96458
    RHS1      3th       2.21
    RHS1      4th       2.46
    RHS1      5th       2.09
    RHS1      6th       2.87
    RHS1      7th       5
    RHS1      8th       5
BOUNDS
* Note: variable lower bounds are 0 unless specified otherwise
 LO BND1      name      -2
 FR BND1      2f      
 LO BND1      RHS       -2
 UP BND1      RHS       5
 LO BND1      a-b       -2
 UP BND1      a-b       5
 UP BND1      flow[-1]  5
 FX BND1      Rg0th     0
 UP BND1      Rg3th     4
 UP BND1      Rg4th     4
 UP BND1      Rg5th     4
 UP BND1      Rg6th     4
 UP BND1      Rg7th     4
 UP BND1      Rg8th     4
ENDATA
