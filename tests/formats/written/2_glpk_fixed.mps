* Problem:
* Class:      LP
* Rows:       16
* Columns:    7
* Non-zeros:  31
* Format:     Fixed MPS
*
NAME
ROWS
 N  R0000000
 G  _C1
 L  _C10
 G  _C11
 L  _C12
 G  _C13
 L  _C14
 G  _C15
 L  _C16
 L  _C2
 L  _C3
 G  _C4
 G  _C5
 L  _C6
 G  _C7
 L  _C8
 G  _C9
COLUMNS
    one       R0000000             4
    x_0       R0000000        -1.419   _C1                0.5
    x_0       _C2                0.5   _C3              0.688
    x_0       _C4             -1.138   _C5                  1
    x_0       _C6                  1
    x_1       R0000000         0.154   _C1              0.545
    x_1       _C2              0.545   _C4             -1.729
    x_1       _C7                  1   _C8                  1
    x_2       R0000000         1.216   _C1             -0.607
    x_2       _C10                 1   _C2             -0.607
    x_2       _C3              0.411   _C4             -1.505
    x_2       _C9                  1
    x_3       R0000000         0.088   _C1              0.127
    x_3       _C11                 1   _C12                 1
    x_3       _C2              0.127   _C4              0.841
    x_4       R0000000             1   _C1             -0.892
    x_4       _C13                 1   _C14                 1
    x_4       _C2             -0.892   _C3              0.783
    x_4       _C4              0.129
    x_5       R0000000         2.375   _C15                 1
    x_5       _C16                 1   _C3              2.057
RHS
    RHS1      _C1           -3.15853   _C10              1.55
    RHS1      _C11             -1.69   _C12              2.31
    RHS1      _C13                 1   _C14                 5
    RHS1      _C15                 1   _C16                 5
    RHS1      _C2           -3.15853   _C3            8.90849
    RHS1      _C4            2.56933   _C5              -2.62
    RHS1      _C6               1.38   _C7              -2.89
    RHS1      _C8               1.11   _C9              -2.45
BOUNDS
 FX BND1      one                  1
 LO BND1      x_0                 -2
 MI BND1      x_1     
 UP BND1      x_1                  5
 LO BND1      x_2                 -2
 MI BND1      x_3     
 UP BND1      x_3                  5
 UP BND1      x_4                  5
 UP BND1      x_5                  5
ENDATA
