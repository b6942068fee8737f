* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME unknown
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
     x(0) cost -1.419
     x(0) c_e_rows(1)_ 0.5
     x(0) c_u_rows(2)_ 0.68799999999999994
     x(0) c_l_rows(3)_ -1.1379999999999999
     x(0) r_l_rows(4)_ 1
     x(0) r_u_rows(4)_ 1
     x(1) cost 0.154
     x(1) c_e_rows(1)_ 0.54500000000000004
     x(1) c_l_rows(3)_ -1.7290000000000001
     x(1) r_l_rows(5)_ 1
     x(1) r_u_rows(5)_ 1
     x(2) cost 1.216
     x(2) c_e_rows(1)_ -0.60699999999999998
     x(2) c_u_rows(2)_ 0.41099999999999998
     x(2) c_l_rows(3)_ -1.5049999999999999
     x(2) r_l_rows(6)_ 1
     x(2) r_u_rows(6)_ 1
     x(3) cost 0.087999999999999995
     x(3) c_e_rows(1)_ 0.127
     x(3) c_l_rows(3)_ 0.84099999999999997
     x(3) r_l_rows(7)_ 1
     x(3) r_u_rows(7)_ 1
     x(4) cost 1
     x(4) c_e_rows(1)_ -0.89200000000000002
     x(4) c_u_rows(2)_ 0.78300000000000003
     x(4) c_l_rows(3)_ 0.129
     x(4) r_l_rows(8)_ 1
     x(4) r_u_rows(8)_ 1
     x(5) cost 2.375
     x(5) c_u_rows(2)_ 2.0569999999999999
     x(5) r_l_rows(9)_ 1
     x(5) r_u_rows(9)_ 1
     ONE_VAR_CONSTANT cost 4
     ONE_VAR_CONSTANT c_e_ONE_VAR_CONSTANT 1
RHS
     RHS c_e_rows(1)_ -3.1585300000000003
     RHS c_u_rows(2)_ 8.9084900000000005
     RHS c_l_rows(3)_ 2.5693300000000003
     RHS r_l_rows(4)_ -2.6200000000000001
     RHS r_u_rows(4)_ 1.3799999999999999
     RHS r_l_rows(5)_ -2.8900000000000001
     RHS r_u_rows(5)_ 1.1099999999999999
     RHS r_l_rows(6)_ -2.4500000000000002
     RHS r_u_rows(6)_ 1.55
     RHS r_l_rows(7)_ -1.6899999999999999
     RHS r_u_rows(7)_ 2.3100000000000001
     RHS r_l_rows(8)_ 1
     RHS r_u_rows(8)_ 5
     RHS r_l_rows(9)_ 1
     RHS r_u_rows(9)_ 5
     RHS c_e_ONE_VAR_CONSTANT 1
BOUNDS
 LO BOUND x(0) -2
 MI BOUND x(1)
 UP BOUND x(1) 5
 LO BOUND x(2) -2
 MI BOUND x(3)
 UP BOUND x(3) 5
 LO BOUND x(4) 0
 UP BOUND x(4) 5
 LO BOUND x(5) 0
 UP BOUND x(5) 5
ENDATA
