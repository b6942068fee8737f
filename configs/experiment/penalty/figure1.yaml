title: the minus function and its six smoothings.
figure: minus_functions
mu: [0.1]
