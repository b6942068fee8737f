NAME           unknown
* Written by MOSEK version 11.2.9
OBJSENSE
    MAX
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
    x(0)      cost      -1.208
    x(0)      c_e_rows(1)_  0.5
    x(0)      c_u_rows(2)_  1.866
    x(0)      c_l_rows(3)_  0.5
    x(0)      r_l_rows(4)_  1
    x(0)      r_u_rows(4)_  1
    x(1)      cost      -0.004
    x(1)      c_e_rows(1)_  -0.544
    x(1)      c_u_rows(2)_  -0.665
    x(1)      c_l_rows(3)_  -0.458
    x(1)      r_l_rows(5)_  1
    x(1)      r_u_rows(5)_  1
    x(2)      cost      0.656
    x(2)      c_e_rows(1)_  -0.316
    x(2)      c_u_rows(2)_  0.352
    x(2)      c_l_rows(3)_  0.22
    x(2)      r_l_rows(6)_  1
    x(2)      r_u_rows(6)_  1
    x(3)      cost      -1.288
    x(3)      c_e_rows(1)_  0.412
    x(3)      c_u_rows(2)_  0.903
    x(3)      c_l_rows(3)_  -1.01
    x(3)      r_l_rows(7)_  1
    x(3)      r_u_rows(7)_  1
    x(4)      cost      0.395
    x(4)      c_u_rows(2)_  0.094
    x(4)      r_l_rows(8)_  1
    x(4)      r_u_rows(8)_  1
    x(5)      cost      0.43
    x(5)      c_u_rows(2)_  -0.743
    x(5)      r_l_rows(9)_  1
    x(5)      r_u_rows(9)_  1
    ONE_VAR_CONSTANT  cost      6
    ONE_VAR_CONSTANT  c_e_ONE_VAR_CONSTANT  1
RHS     
    rhs       c_e_rows(1)_  0.18475999999999995
    rhs       c_u_rows(2)_  -0.04375000000000018
    rhs       c_l_rows(3)_  -1.96458
    rhs       r_l_rows(4)_  -1.79
    rhs       r_u_rows(4)_  2.21
    rhs       r_l_rows(5)_  -1.54
    rhs       r_u_rows(5)_  2.46
    rhs       r_l_rows(6)_  -1.91
    rhs       r_u_rows(6)_  2.09
    rhs       r_l_rows(7)_  -1.13
    rhs       r_u_rows(7)_  2.87
    rhs       r_l_rows(8)_  1
    rhs       r_u_rows(8)_  5
    rhs       r_l_rows(9)_  1
    rhs       r_u_rows(9)_  5
    rhs       c_e_ONE_VAR_CONSTANT  1
RANGES
BOUNDS
 LO bound     x(0)      -2
 FR bound     x(1)    
 LO bound     x(2)      -2
 UP bound     x(2)      5
 LO bound     x(3)      -2
 UP bound     x(3)      5
 UP bound     x(5)      5
ENDATA
