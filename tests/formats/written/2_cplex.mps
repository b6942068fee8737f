* ENCODING=ISO-8859-1
NAME          written/2_gurobi.mps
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
    2f        OBJ                        -1.419
    2f        0th                           0.5
    2f        cap[1]                      0.688
    2f        cap[2]                     -1.138
    2f        3th                             1
    bin       OBJ                         0.154
    bin       0th                         0.545
    bin       cap[2]                     -1.729
    bin       4th                             1
    name      OBJ                         1.216
    name      0th                        -0.607
    name      cap[1]                      0.411
    name      cap[2]                     -1.505
    name      5th                             1
    gen       OBJ                         0.088
    gen       0th                         0.127
    gen       cap[2]                      0.841
    gen       6th                             1
    flow[-1]  OBJ                             1
    flow[-1]  0th                        -0.892
    flow[-1]  cap[1]                      0.783
    flow[-1]  cap[2]                      0.129
    flow[-1]  7th                             1
    x[0,1]    OBJ                         2.375
    x[0,1]    cap[1]                      2.057
    x[0,1]    8th                             1
    Rg0th     0th                             1
    Rg3th     3th                             1
    Rg4th     4th                             1
    Rg5th     5th                             1
    Rg6th     6th                             1
    Rg7th     7th                             1
    Rg8th     8th                             1
RHS
    rhs       OBJ                            -4
    rhs       0th                      -3.15853
    rhs       cap[1]                    8.90849
    rhs       cap[2]                    2.56933
    rhs       3th                          1.38
    rhs       4th                          1.11
    rhs       5th                          1.55
    rhs       6th                          2.31
    rhs       7th                             5
    rhs       8th                             5
BOUNDS
 LO bnd       2f                             -2
 MI bnd       bin     
 UP bnd       bin                             5
 LO bnd       name                           -2
 MI bnd       gen     
 UP bnd       gen                             5
 UP bnd       flow[-1]                        5
 UP bnd       x[0,1]                          5
 FX bnd       Rg0th                           0
 UP bnd       Rg3th                           4
 UP bnd       Rg4th                           4
 UP bnd       Rg5th                           4
 UP bnd       Rg6th                           4
 UP bnd       Rg7th                           4
 UP bnd       Rg8th                           4
ENDATA
