NAME           unknown
* Written by MOSEK version 11.2.9
OBJSENSE
    MIN
ROWS
 N  cost
 E  c_e_rows(1)_
 L  c_u_rows(2)_
 G  c_l_rows(3)_
 G  r_l_rows(4)_
 L  r_u_rows(4)_
 G  r_l_rows(5)_
 L  r_u_rows(5)_
 G  r_l_rows(6)_
 L  r_u_rows(6)_
 G  r_l_rows(7)_
 L  r_u_rows(7)_
 G  r_l_rows(8)_
 L  r_u_rows(8)_
 G  r_l_rows(9)_
 L  r_u_rows(9)_
 E  c_e_ONE_VAR_CONSTANT
COLUMNS
    x(0)      cost      -1.419
    x(0)      c_e_rows(1)_  0.5
    x(0)      c_u_rows(2)_  0.688
    x(0)      c_l_rows(3)_  -1.138
    x(0)      r_l_rows(4)_  1
    x(0)      r_u_rows(4)_  1
    x(1)      cost      0.154
    x(1)      c_e_rows(1)_  0.545
    x(1)      c_l_rows(3)_  -1.729
    x(1)      r_l_rows(5)_  1
    x(1)      r_u_rows(5)_  1
    x(2)      cost      1.216
    x(2)      c_e_rows(1)_  -0.607
    x(2)      c_u_rows(2)_  0.411
    x(2)      c_l_rows(3)_  -1.505
    x(2)      r_l_rows(6)_  1
    x(2)      r_u_rows(6)_  1
    x(3)      cost      0.088
    x(3)      c_e_rows(1)_  0.127
    x(3)      c_l_rows(3)_  0.841
    x(3)      r_l_rows(7)_  1
    x(3)      r_u_rows(7)_  1
    x(4)      cost      1
    x(4)      c_e_rows(1)_  -0.892
    x(4)      c_u_rows(2)_  0.783
    x(4)      c_l_rows(3)_  0.129
    x(4)      r_l_rows(8)_  1
    x(4)      r_u_rows(8)_  1
    x(5)      cost      2.375
    x(5)      c_u_rows(2)_  2.057
    x(5)      r_l_rows(9)_  1
    x(5)      r_u_rows(9)_  1
    ONE_VAR_CONSTANT  cost      4
    ONE_VAR_CONSTANT  c_e_ONE_VAR_CONSTANT  1
RHS     
    rhs       c_e_rows(1)_  -3.1585300000000003
    rhs       c_u_rows(2)_  8.90849
    rhs       c_l_rows(3)_  2.5693300000000003
    rhs       r_l_rows(4)_  -2.62
    rhs       r_u_rows(4)_  1.38
    rhs       r_l_rows(5)_  -2.89
    rhs       r_u_rows(5)_  1.1099999999999999
    rhs       r_l_rows(6)_  -2.45
    rhs       r_u_rows(6)_  1.55
    rhs       r_l_rows(7)_  -1.69
    rhs       r_u_rows(7)_  2.31
    rhs       r_l_rows(8)_  1
    rhs       r_u_rows(8)_  5
    rhs       r_l_rows(9)_  1
    rhs       r_u_rows(9)_  5
    rhs       c_e_ONE_VAR_CONSTANT  1
RANGES
BOUNDS
 LO bound     x(0)      -2
 MI bound     x(1)    
 UP bound     x(1)      5
 LO bound     x(2)      -2
 MI bound     x(3)    
 UP bound     x(3)      5
 UP bound     x(4)      5
 UP bound     x(5)      5
ENDATA
