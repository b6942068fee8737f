function problem = my_springs(opts)
% A chain of springs. Run it with: socbench run problem=my_springs.m problem.links=50
% defaults: links=20, coupling=0.4
n = 3 * opts.links;
problem.M = spdiags(ones(n, 1) * [-opts.coupling, 1, -opts.coupling], [-3, 0, 3], n, n);
problem.q = randn(n, 1);
problem.K.q = 3 * ones(1, opts.links);
end
