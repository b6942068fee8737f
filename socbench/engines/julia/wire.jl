# The values that travel to and from socbench: four doubles as a header, and then the content.

doubles(io, count) = ltoh.(read!(io, Vector{Float64}(undef, count)))

function decode(io)
    kind, count, rows, columns = Int.(doubles(io, 4))
    kind == 0 && return nothing
    kind == 5 && return String(read!(io, Vector{UInt8}(undef, count)))
    kind == 6 && return Dict{Symbol,Any}(Symbol(decode(io)) => decode(io) for _ in 1:count)
    if kind == 4
        i, j = Int.(doubles(io, count)), Int.(doubles(io, count))
        return sparse(i, j, doubles(io, count), rows, columns)
    end
    values = convert(Vector{(Float64, Int, Bool)[kind]}, doubles(io, rows * columns))
    return count == 0 ? values[1] : count == 1 ? values : reshape(values, rows, columns)
end

put(io, values) = write(io, htol.(vec(collect(Float64, values))))

encode(io, ::Nothing) = put(io, (0, 0, 0, 0))
encode(io, text::Union{AbstractString,Symbol,Enum}) = encode_text(io, 5, string(text))
encode(io, number::Real) = put(io, Float64[number isa Bool ? 3 : 1, 0, 1, 1, number])
encode(io, other) = encode_text(io, 7, "of type $(typeof(other))")

function encode(io, array::AbstractArray)
    all(entry -> entry isa Real, array) || return encode_text(io, 7, "of type $(typeof(array))")
    put(io, (1, 2, size(array, 1), prod(size(array)[2:end])))
    put(io, array)
end

function encode(io, matrix::SparseMatrixCSC{<:Real})
    put(io, (4, nnz(matrix), size(matrix)...))
    foreach(part -> put(io, part), findnz(matrix))
end

function encode(io, record::Union{NamedTuple,AbstractDict})
    put(io, (6, length(record), 0, 0))
    for (name, value) in pairs(record)
        encode_text(io, 5, string(name))
        encode(io, value)
    end
end

function encode_text(io, kind, text)
    put(io, (kind, ncodeunits(text), 0, 0))
    write(io, text)
end
