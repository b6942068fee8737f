title: the smoothings as mu shrinks (our text gives no values of mu).
figure: minus_functions
mu: [0.1, 0.03, 0.01]
