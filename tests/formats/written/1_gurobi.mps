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
 L  qc0     
 L  qc1     
 G  qc2     
COLUMNS
    e1        OBJ       -0.818
    e1        0th       1.099
    e1        cap[1]    2.2399999999999998e-01
    e1        cap[2]    7.8000000000000014e-02
    e1        3th       1
    a-b       OBJ       0.732
    a-b       4th       1
    bin       OBJ       -0.501
    bin       0th       -0.292
    bin       cap[1]    1.007
    bin       cap[2]    0.217
    bin       5th       1
    name      OBJ       0.879
    name      0th       -0.782
    name      cap[1]    -2.711
    name      6th       1
    name      qc0       1
    gen       OBJ       -1.072
    gen       0th       -0.257
    gen       cap[2]    -1.112
    gen       7th       1
    x[0,1]    OBJ       0.914
    x[0,1]    0th       0.008
    x[0,1]    cap[1]    -0.175
    x[0,1]    8th       1
    Rg0th     0th       1
    Rg3th     3th       1
    Rg4th     4th       1
    Rg5th     5th       1
    Rg6th     6th       1
    Rg7th     7th       1
    Rg8th     8th       1
RHS
    RHS1      OBJ       -3
    RHS1      0th       6.8421999999999994e-01
    RHS1      cap[1]    3.27188
    RHS1      cap[2]    -4.2628200000000005e+00
    RHS1      3th       2.66
    RHS1      4th       1.82
    RHS1      5th       2.1
    RHS1      6th       1.06
    RHS1      7th       5
    RHS1      8th       5
    RHS1      qc0       0.661808
BOUNDS
* Note: variable lower bounds are 0 unless specified otherwise
 MI BND1      e1      
 UP BND1      e1        5
 LO BND1      a-b       -2
 UP BND1      a-b       5
 LO BND1      bin       -2
 LO BND1      name      -2
 UP BND1      gen       5
 FX BND1      Rg0th     0
 UP BND1      Rg3th     4
 UP BND1      Rg4th     4
 UP BND1      Rg5th     4
 UP BND1      Rg6th     4
 UP BND1      Rg7th     4
 UP BND1      Rg8th     4
QUADOBJ
    e1        e1        -3.06
    e1        a-b       -0.12
    e1        bin       0.9
    a-b       a-b       -2.18
    a-b       bin       -2.14
    bin       bin       -2.4400000000000004e+00
QCMATRIX   qc0     
    e1        e1        1.53
    e1        a-b       0.06
    a-b       e1        0.06
    e1        bin       -0.45
    bin       e1        -0.45
    a-b       a-b       1.09
    a-b       bin       1.07
    bin       a-b       1.07
    bin       bin       1.2200000000000002e+00
QCMATRIX   qc1     
    e1        e1        1
    a-b       a-b       2
    gen       gen       -1
QCMATRIX   qc2     
    bin       bin       -1
    name      name      -1
    gen       x[0,1]    1.5
    x[0,1]    gen       1.5
ENDATA
