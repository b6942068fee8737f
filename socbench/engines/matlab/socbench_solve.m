function reply = socbench_solve(pipes, method, request)
% Gives p its handles, and times the method. The clock stops while socbench is being asked.
p = request.p;
[p.project, tails, heads] = socbench_projection(p, request.free);
[value, jacobian] = affine_map(request.map, p, tails, heads);
if isempty(value)
    value = @(x) ask('F', x, 0);
end
if isempty(jacobian)
    jacobian = @(x) ask('J', x, 0);
end
p.F = @counted;
p.J = jacobian;
p.stop = @(x, merit) ask('stop', x, merit);
p.report = @report;
inputs = {p, request.opts};
evaluations = 0;
seconds = 0;
cpu = 0;
cpu_began = cputime;
began = tic;
ask('begin', [], 0);
results = socbench_call(method, inputs(1:request.inputs), request.outputs);
stop_clock();
reply = struct('action', 'done', 'results', results, 'seconds', seconds, 'cpu', cpu, ...
    'evaluations', evaluations);

    function F = counted(x)
        evaluations = evaluations + 1;
        F = value(x);
    end

    function report(x, merit)
        ask('report', x, merit);
    end

    function answer = ask(action, x, merit)
        stop_clock();
        socbench_send(pipes, struct('action', action, 'x', {x}, 'merit', {merit}, ...
            'seconds', seconds));
        message = socbench_receive(pipes);
        answer = message.value;
        cpu_began = cputime;
        began = tic;
    end

    function stop_clock()
        seconds = seconds + toc(began);
        cpu = cpu + cputime - cpu_began;
    end
end

function [value, jacobian] = affine_map(map, p, tails, heads)
% F and its Jacobian, where the data give them. Otherwise they are empty.
value = [];
jacobian = [];
if strcmp(p.kind, 'program')
    [A, b, c, n] = deal(p.A, p.b, p.c, numel(p.c));
    J = [sparse(n, n), -A'; A, sparse(numel(b), numel(b))];
    if ~issparse(A)
        J = full(J);
    end
    value = @(z) optimality(A, b, c, z(1:n, 1), z(n + 1:end, 1));
    jacobian = @(z) J;
elseif isfield(map, 'M') || isfield(p, 'M')
    if ~isfield(map, 'M')
        map.M = p.M;
        map.q = p.q;
    end
    [M, q] = deal(map.M, map.q);
    if map.slides
        value = @(x) with_sliding(M * x + q, tails, heads);
    else
        value = @(x) M * x + q;
        jacobian = @(x) M;
    end
end
end

function F = optimality(A, b, c, x, y)
F = [c - A' * y; A * x - b];
end

function y = with_sliding(y, tails, heads)
y(heads) = y(heads) + sqrt(tails' * y .^ 2);
end
