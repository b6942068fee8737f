# F, its Jacobian and the projection, where the data give them.

"The indices of each second-order cone."
cones(K) = [last-size+1:last for (size, last) in zip(K.q, K.f + K.l .+ cumsum(K.q))]

radius(x, cone) = sqrt(sum(abs2, view(x, first(cone)+1:last(cone))))

function projection(p)
    p.kind == "box" && return x -> clamp.(x, p.lower, p.upper)
    K, blocks = p.K, cones(p.K)
    return x -> project!(collect(Float64, x), K, blocks)
end

function project!(x, K, blocks)
    for i in K.f+1:K.f+K.l
        x[i] = max(x[i], 0.0)
    end
    for cone in blocks
        head, r = x[first(cone)], radius(x, cone)
        head >= r && continue
        half = max(head + r, 0.0) / 2
        view(x, cone) .*= half > 0 ? half / r : 0.0
        x[first(cone)] = half
    end
    last = K.f + K.l + sum(K.q)
    for order in K.s
        X = reshape(view(x, last+1:last+order^2), order, order)
        values, Q = eigen(Symmetric((X + X') / 2))
        X .= Q * Diagonal(max.(values, 0.0)) * Q'
        last += order^2
    end
    return x
end

"F and its Jacobian; `nothing` for one that socbench must be asked for."
function affine_map(map, p)
    if p.kind == "program"
        A, b, c, n, m = p.A, p.b, p.c, length(p.c), length(p.b)
        J = issparse(A) ? [spzeros(n, n) -sparse(A'); A spzeros(m, m)] : [zeros(n, n) -A'; A zeros(m, m)]
        return z -> [c - A' * z[n+1:end]; A * z[1:n] - b], z -> J
    end
    data = haskey(map, :M) ? map : p
    haskey(data, :M) || return nothing, nothing
    M, q, blocks = data.M, data.q, cones(p.K)
    return map.slides ? (x -> with_sliding!(M * x + q, blocks), nothing) : (x -> M * x + q, x -> M)
end

function with_sliding!(y, blocks)
    for cone in blocks
        y[first(cone)] += radius(y, cone)
    end
    return y
end
