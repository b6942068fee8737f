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
 L  c_u_rows(10)_
 L  c_u_rows(11)_
 L  c_u_rows(12)_
 E  c_e_ONE_VAR_CONSTANT
COLUMNS
    x(0)      cost      -0.818
    x(0)      c_e_rows(1)_  1.099
    x(0)      c_u_rows(2)_  0.22399999999999998
    x(0)      c_l_rows(3)_  0.07800000000000001
    x(0)      r_l_rows(4)_  1
    x(0)      r_u_rows(4)_  1
    x(1)      cost      0.732
    x(1)      r_l_rows(5)_  1
    x(1)      r_u_rows(5)_  1
    x(2)      cost      -0.501
    x(2)      c_e_rows(1)_  -0.292
    x(2)      c_u_rows(2)_  1.007
    x(2)      c_l_rows(3)_  0.217
    x(2)      r_l_rows(6)_  1
    x(2)      r_u_rows(6)_  1
    x(3)      cost      0.879
    x(3)      c_e_rows(1)_  -0.782
    x(3)      c_u_rows(2)_  -2.711
    x(3)      r_l_rows(7)_  1
    x(3)      r_u_rows(7)_  1
    x(3)      c_u_rows(10)_  1
    x(4)      cost      -1.072
    x(4)      c_e_rows(1)_  -0.257
    x(4)      c_l_rows(3)_  -1.112
    x(4)      r_l_rows(8)_  1
    x(4)      r_u_rows(8)_  1
    x(5)      cost      0.914
    x(5)      c_e_rows(1)_  0.008
    x(5)      c_u_rows(2)_  -0.175
    x(5)      r_l_rows(9)_  1
    x(5)      r_u_rows(9)_  1
    ONE_VAR_CONSTANT  cost      3
    ONE_VAR_CONSTANT  c_e_ONE_VAR_CONSTANT  1
RHS     
    rhs       c_e_rows(1)_  0.6842199999999999
    rhs       c_u_rows(2)_  3.27188
    rhs       c_l_rows(3)_  -4.2628200000000005
    rhs       r_l_rows(4)_  -1.3399999999999999
    rhs       r_u_rows(4)_  2.66
    rhs       r_l_rows(5)_  -2.18
    rhs       r_u_rows(5)_  1.82
    rhs       r_l_rows(6)_  -1.9
    rhs       r_u_rows(6)_  2.1
    rhs       r_l_rows(7)_  -2.94
    rhs       r_u_rows(7)_  1.06
    rhs       r_l_rows(8)_  1
    rhs       r_u_rows(8)_  5
    rhs       r_l_rows(9)_  1
    rhs       r_u_rows(9)_  5
    rhs       c_u_rows(10)_  0.661808
    rhs       c_e_ONE_VAR_CONSTANT  1
RANGES
BOUNDS
 MI bound     x(0)    
 UP bound     x(0)      5
 LO bound     x(1)      -2
 UP bound     x(1)      5
 LO bound     x(2)      -2
 LO bound     x(3)      -2
 UP bound     x(4)      5
QSECTION      cost
    x(0)      x(0)      -3.06
    x(1)      x(0)      -0.12
    x(2)      x(0)      0.9
    x(1)      x(1)      -2.18
    x(2)      x(1)      -2.14
    x(2)      x(2)      -2.4400000000000004
QSECTION      c_u_rows(10)_
    x(0)      x(0)      3.06
    x(1)      x(0)      0.12
    x(2)      x(0)      -0.9
    x(1)      x(1)      2.18
    x(2)      x(1)      2.14
    x(2)      x(2)      2.4400000000000004
QSECTION      c_u_rows(11)_
    x(0)      x(0)      2
    x(1)      x(1)      4
    x(4)      x(4)      -2
QSECTION      c_u_rows(12)_
    x(2)      x(2)      2
    x(3)      x(3)      2
    x(5)      x(4)      -3
ENDATA
