* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME unknown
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
     x(0) cost -1.208
     x(0) c_e_rows(1)_ 0.5
     x(0) c_u_rows(2)_ 1.8660000000000001
     x(0) c_l_rows(3)_ 0.5
     x(0) r_l_rows(4)_ 1
     x(0) r_u_rows(4)_ 1
     x(1) cost -0.0040000000000000001
     x(1) c_e_rows(1)_ -0.54400000000000004
     x(1) c_u_rows(2)_ -0.66500000000000004
     x(1) c_l_rows(3)_ -0.45800000000000002
     x(1) r_l_rows(5)_ 1
     x(1) r_u_rows(5)_ 1
     x(2) cost 0.65600000000000003
     x(2) c_e_rows(1)_ -0.316
     x(2) c_u_rows(2)_ 0.35199999999999998
     x(2) c_l_rows(3)_ 0.22
     x(2) r_l_rows(6)_ 1
     x(2) r_u_rows(6)_ 1
     x(3) cost -1.288
     x(3) c_e_rows(1)_ 0.41199999999999998
     x(3) c_u_rows(2)_ 0.90300000000000002
     x(3) c_l_rows(3)_ -1.01
     x(3) r_l_rows(7)_ 1
     x(3) r_u_rows(7)_ 1
     x(4) cost 0.39500000000000002
     x(4) c_u_rows(2)_ 0.094
     x(4) r_l_rows(8)_ 1
     x(4) r_u_rows(8)_ 1
     x(5) cost 0.42999999999999999
     x(5) c_u_rows(2)_ -0.74299999999999999
     x(5) r_l_rows(9)_ 1
     x(5) r_u_rows(9)_ 1
     ONE_VAR_CONSTANT cost 6
     ONE_VAR_CONSTANT c_e_ONE_VAR_CONSTANT 1
RHS
     RHS c_e_rows(1)_ 0.18475999999999995
     RHS c_u_rows(2)_ -0.043750000000000178
     RHS c_l_rows(3)_ -1.96458
     RHS r_l_rows(4)_ -1.79
     RHS r_u_rows(4)_ 2.21
     RHS r_l_rows(5)_ -1.54
     RHS r_u_rows(5)_ 2.46
     RHS r_l_rows(6)_ -1.9099999999999999
     RHS r_u_rows(6)_ 2.0899999999999999
     RHS r_l_rows(7)_ -1.1299999999999999
     RHS r_u_rows(7)_ 2.8700000000000001
     RHS r_l_rows(8)_ 1
     RHS r_u_rows(8)_ 5
     RHS r_l_rows(9)_ 1
     RHS r_u_rows(9)_ 5
     RHS c_e_ONE_VAR_CONSTANT 1
BOUNDS
 LO BOUND x(0) -2
 FR BOUND x(1)
 LO BOUND x(2) -2
 UP BOUND x(2) 5
 LO BOUND x(3) -2
 UP BOUND x(3) 5
 LO BOUND x(4) 0
 LO BOUND x(5) 0
 UP BOUND x(5) 5
ENDATA
