citation: >-
  Chen, Sun and Sun, "Complementarity functions and numerical experiments on some smoothing Newton
  methods for second-order-cone complementarity problems", Comput. Optim. Appl. 25 (2003) 39-56.
finding: The counts hold. The penalty term slows the method only if its Jacobian is inexact.
position: 1
