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
 L  c_u_rows(10)_
 L  c_u_rows(11)_
 L  c_u_rows(12)_
 E  c_e_ONE_VAR_CONSTANT
COLUMNS
     x(0) cost -0.81799999999999995
     x(0) c_e_rows(1)_ 1.099
     x(0) c_u_rows(2)_ 0.22399999999999998
     x(0) c_l_rows(3)_ 0.078000000000000014
     x(0) r_l_rows(4)_ 1
     x(0) r_u_rows(4)_ 1
     x(1) cost 0.73199999999999998
     x(1) r_l_rows(5)_ 1
     x(1) r_u_rows(5)_ 1
     x(2) cost -0.501
     x(2) c_e_rows(1)_ -0.29199999999999998
     x(2) c_u_rows(2)_ 1.0069999999999999
     x(2) c_l_rows(3)_ 0.217
     x(2) r_l_rows(6)_ 1
     x(2) r_u_rows(6)_ 1
     x(3) cost 0.879
     x(3) c_e_rows(1)_ -0.78200000000000003
     x(3) c_u_rows(2)_ -2.7109999999999999
     x(3) r_l_rows(7)_ 1
     x(3) r_u_rows(7)_ 1
     x(3) c_u_rows(10)_ 1
     x(4) cost -1.0720000000000001
     x(4) c_e_rows(1)_ -0.25700000000000001
     x(4) c_l_rows(3)_ -1.1120000000000001
     x(4) r_l_rows(8)_ 1
     x(4) r_u_rows(8)_ 1
     x(5) cost 0.91400000000000003
     x(5) c_e_rows(1)_ 0.0080000000000000002
     x(5) c_u_rows(2)_ -0.17499999999999999
     x(5) r_l_rows(9)_ 1
     x(5) r_u_rows(9)_ 1
     ONE_VAR_CONSTANT cost 3
     ONE_VAR_CONSTANT c_e_ONE_VAR_CONSTANT 1
RHS
     RHS c_e_rows(1)_ 0.68421999999999994
     RHS c_u_rows(2)_ 3.2718799999999999
     RHS c_l_rows(3)_ -4.2628200000000005
     RHS r_l_rows(4)_ -1.3399999999999999
     RHS r_u_rows(4)_ 2.6600000000000001
     RHS r_l_rows(5)_ -2.1800000000000002
     RHS r_u_rows(5)_ 1.8200000000000001
     RHS r_l_rows(6)_ -1.8999999999999999
     RHS r_u_rows(6)_ 2.1000000000000001
     RHS r_l_rows(7)_ -2.9399999999999999
     RHS r_u_rows(7)_ 1.0600000000000001
     RHS r_l_rows(8)_ 1
     RHS r_u_rows(8)_ 5
     RHS r_l_rows(9)_ 1
     RHS r_u_rows(9)_ 5
     RHS c_u_rows(10)_ 0.66180799999999995
     RHS c_u_rows(11)_ 0
     RHS c_u_rows(12)_ 0
     RHS c_e_ONE_VAR_CONSTANT 1
BOUNDS
 MI BOUND x(0)
 UP BOUND x(0) 5
 LO BOUND x(1) -2
 UP BOUND x(1) 5
 LO BOUND x(2) -2
 LO BOUND x(3) -2
 LO BOUND x(4) 0
 UP BOUND x(4) 5
 LO BOUND x(5) 0
QUADOBJ
     x(0) x(0) -3.0600000000000001
     x(0) x(1) -0.12
     x(0) x(2) 0.90000000000000002
     x(1) x(1) -2.1800000000000002
     x(1) x(2) -2.1400000000000001
     x(2) x(2) -2.4400000000000004
QCMATRIX    c_u_rows(10)_
     x(0) x(0) 1.53
     x(0) x(1) 0.059999999999999998
     x(1) x(0) 0.059999999999999998
     x(0) x(2) -0.45000000000000001
     x(2) x(0) -0.45000000000000001
     x(1) x(1) 1.0900000000000001
     x(1) x(2) 1.0700000000000001
     x(2) x(1) 1.0700000000000001
     x(2) x(2) 1.2200000000000002
QCMATRIX    c_u_rows(11)_
     x(0) x(0) 1
     x(1) x(1) 2
     x(4) x(4) -1
QCMATRIX    c_u_rows(12)_
     x(2) x(2) 1
     x(3) x(3) 1
     x(4) x(5) -1.5
     x(5) x(4) -1.5
ENDATA
