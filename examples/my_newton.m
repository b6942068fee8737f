function [x, info] = my_newton(p, opts)
% A smoothing Newton method on x - P(x - F(x)) = 0, where P is the projection, smoothed by mu.
% Run it with: socbench run problem=planted solver=my_newton.m
% defaults: shrink=0.1, max_iterations=100
if strcmp(p.kind, 'box') || ~isempty(p.K.s)
    x = [];
    info = struct('status', 'unsupported', 'message', 'it takes only second-order cones');
    return
end
x = p.x0;
F = p.F(x);
mu = 1;
for k = 0:opts.max_iterations
    merit = norm(x - p.project(x - F));
    if p.stop(x, merit) || k == opts.max_iterations
        break
    end
    [P, D] = smoothed(x - F, mu, p.K);
    d = (speye(p.n) - D + D * p.J(x)) \ (P - x);
    residual = norm(x - P);
    for t = 0.5 .^ (0:30)
        F = p.F(x + t * d);
        if norm(x + t * d - smoothed(x + t * d - F, mu, p.K)) <= (1 - 1e-4 * t) * residual
            break
        end
    end
    x = x + t * d;
    mu = max(mu * (1 - t * (1 - opts.shrink)), 1e-12);
end
info.mu = mu;
end

function [P, D] = smoothed(w, mu, K)
% P = (w + root) / 2 with root = sqrt(w^2 + 4 mu^2 e) on each cone, and its Jacobian D.
sizes = [ones(1, K.l), K.q];
P = w;
blocks = cell(size(sizes));
last = K.f;
for k = 1:numel(sizes)
    cone = last + (1:sizes(k));
    last = cone(end);
    head = w(cone(1));
    tail = w(cone(2:end), 1);
    low = hypot(head - norm(tail), 2 * mu);
    high = hypot(head + norm(tail), 2 * mu);
    root = [(low + high) / 2; 2 * head * tail / (low + high)];
    P(cone) = (w(cone) + root) / 2;
    if nargout > 1
        blocks{k} = sparse(eye(sizes(k)) + arrow(root) \ arrow(w(cone))) / 2;
    end
end
if nargout > 1
    D = blkdiag(speye(K.f), blocks{:}, speye(numel(w) - last));
end
end

function L = arrow(v)
L = v(1) * eye(numel(v));
L(1, :) = v';
L(:, 1) = v;
end
