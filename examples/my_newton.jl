# A smoothing Newton method on x - P(x - F(x)) = 0, where P is the projection, smoothed by mu.
# Run it with: socbench run problem=planted solver=my_newton.jl
# defaults: shrink=0.1, max_iterations=100
using LinearAlgebra, SparseArrays

function my_newton(p, opts)
    if p.kind == "box" || !isempty(p.K.s)
        return nothing, (status = "unsupported", message = "it takes only second-order cones")
    end
    x, F, mu = p.x0, p.F(p.x0), 1.0
    for k in 0:opts.max_iterations
        merit = norm(x - p.project(x - F))
        (p.stop(x, merit) || k == opts.max_iterations) && break
        P, D = smoothed(x - F, mu, p.K)
        d = (I - D + D * p.J(x)) \ (P - x)
        residual, t = norm(x - P), 1.0
        for outer t in 0.5 .^ (0:30)
            F = p.F(x + t * d)
            norm(x + t * d - smoothed(x + t * d - F, mu, p.K)[1]) <= (1 - 1e-4 * t) * residual && break
        end
        x += t * d
        mu = max(mu * (1 - t * (1 - opts.shrink)), 1e-12)
    end
    return x, (; mu)
end

"P = (w + root) / 2 with root = sqrt(w^2 + 4 mu^2 e) on each cone, and its Jacobian D."
function smoothed(w, mu, K)
    P, blocks, last = copy(w), [spdiagm(ones(K.f))], K.f
    for size in [ones(Int, K.l); K.q]
        cone = last+1:last+size
        last += size
        head, tail = w[cone[1]], w[cone[2:end]]
        low, high = hypot(head - norm(tail), 2mu), hypot(head + norm(tail), 2mu)
        root = [(low + high) / 2; 2head * tail / (low + high)]
        P[cone] = (w[cone] + root) / 2
        push!(blocks, sparse(I + arrow(root) \ arrow(w[cone])) / 2)
    end
    return P, blockdiag(blocks..., spdiagm(ones(length(w) - last)))
end

function arrow(v)
    L = Matrix(v[1] * I, length(v), length(v))
    L[1, :] = L[:, 1] = v
    return L
end
