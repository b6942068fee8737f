# Answers socbench's requests, one at a time. docs/languages.md has the protocol.
module Server

using LinearAlgebra, Random, SparseArrays

include("wire.jl")
include("handles.jl")

const requests = open(joinpath(ENV["SOCBENCH_PIPES"], "requests"), "r")
const replies = open(joinpath(ENV["SOCBENCH_PIPES"], "replies"), "w")

function send(@nospecialize message)
    foreach(flush, (stdout, stderr))
    encode(replies, message)
    flush(replies)
end

named(value) = value isa Dict ? (; (name => named(entry) for (name, entry) in value)...) : value
numbered(values) = (; (Symbol(:entry, k) => value for (k, value) in enumerate(values))...)
results(returned) = numbered(returned isa Tuple ? returned : (returned,))

"Wall and processor seconds, less those that the compiler has taken, as @time counts them."
function clocks()
    compiling = Base.cumulative_compile_time_ns()[1] / 1e9
    return (time_ns() / 1e9, ccall(:clock, Clong, ()) / 1e6) .- compiling
end

mutable struct Run
    began::NTuple{2,Float64}
    used::NTuple{2,Float64}
    evaluations::Int
end

stop_clock!(run) = run.used = run.used .+ clocks() .- run.began

"The clock stops while socbench is being asked."
function ask(run, action, x, merit = 0.0)
    stop_clock!(run)
    send((; action, x, merit, seconds = run.used[1]))
    value = decode(requests)[:value]
    run.began = clocks()
    return value
end

function solve(method, request)
    run, data = Run(clocks(), (0.0, 0.0), 0), request.p
    local_F, local_J = affine_map(request.map, data)
    value = something(local_F, x -> ask(run, "F", x)::Vector{Float64})
    p = (;
        data...,
        F = x -> (run.evaluations += 1; value(x)),
        J = something(local_J, x -> ask(run, "J", x)),
        project = projection(data),
        stop = (x, merit) -> ask(run, "stop", x, merit)::Bool,
        report = (x, merit) -> ask(run, "report", x, merit),
    )
    inputs = (p, request.opts)[1:request.inputs]
    precompile(method, map(typeof, inputs))
    run.began = clocks()
    ask(run, "begin", nothing)
    returned = method(inputs...)
    seconds, cpu = stop_clock!(run)
    return (; action = "done", results = results(returned), seconds, cpu, run.evaluations)
end

const loaded = Dict{String,Module}()

"Each file gets a module of its own, so that two may define the same names."
function load(folder, name)
    home = get!(loaded, joinpath(folder, name)) do
        fresh = Core.eval(Main, :(module $(gensym(name)) end))
        Base.include(fresh, joinpath(folder, name * ".jl"))
        fresh
    end
    own = filter(in(Base.invokelatest(names, home; all = true)), Symbol.([name, "solve", "generate"]))
    return Base.invokelatest(getfield, home, first(own))
end

function described(failure, trace)
    stack = [(file = string(frame.file), line = frame.line) for frame in stacktrace(trace)]
    while failure isa LoadError
        push!(stack, (; failure.file, failure.line))
        failure = failure.error
    end
    return (action = "error", message = sprint(showerror, failure), stack = numbered(stack))
end

function serve()
    Base.cumulative_compile_timing(true)
    send((action = "ready", version = string(VERSION)))
    method, folder = nothing, ""
    while true
        request = named(decode(requests))
        reply = try
            folder = get(request, :folder, folder)
            cd(folder)
            if request.action == "load"
                method = load(folder, request.name)
                (action = "done",)
            elseif request.action == "solve"
                Base.invokelatest(solve, method, request)
            else
                Random.seed!(request.seed)
                (action = "done", results = results(Base.invokelatest(method, request.inputs...)))
            end
        catch failure
            Base.invokelatest(described, failure, catch_backtrace())
        end
        Base.invokelatest(send, reply)
    end
end

end

Server.serve()
