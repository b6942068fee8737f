function [project, tails, heads] = socbench_projection(p, free)
% The projection onto p's box, or onto p.K followed by that many free entries.
% heads holds the first index of each second-order cone, and column k of tails marks its others.
K = p.K;
sizes = K.q(:);
heads = K.f + K.l + cumsum(sizes) - sizes + 1;
last = K.f + K.l + sum(sizes);
n = last + sum(K.s .^ 2) + free;
is_head = zeros(last, 1);
is_head(heads) = 1;
rest = find(cumsum(is_head) > 0 & ~is_head);
owner = cumsum(is_head);
tails = sparse(rest, owner(rest), 1, n, numel(sizes));
if strcmp(p.kind, 'box')
    [lower, upper] = deal(p.lower, p.upper);
    project = @(x) min(max(x, lower), upper);
else
    project = @(x) onto_cone(x, K, tails, heads, rest, owner(rest), last);
end
end

function x = onto_cone(x, K, tails, heads, rest, owner, last)
signed = K.f + 1:K.f + K.l;
x(signed) = max(x(signed), 0);
if ~isempty(heads)
    radius = sqrt(tails' * x .^ 2);
    low = max(x(heads) - radius, 0);
    high = max(x(heads) + radius, 0);
    shrink = (high - low) ./ (2 * radius);
    shrink(low > 0 | radius == 0) = 1;
    x(heads) = (low + high) / 2;
    x(rest) = x(rest) .* shrink(owner);
end
for order = K.s
    block = last + (1:order ^ 2);
    X = reshape(x(block), order, order);
    [Q, D] = eig((X + X') / 2);
    x(block) = reshape(Q * max(D, 0) * Q', [], 1);
    last = last + order ^ 2;
end
end
