function results = socbench_call(method, inputs, count)
% The first count results of the method, as the fields of a struct.
values = cell(1, count);
[values{:}] = method(inputs{:});
results = struct();
for k = 1:count
    results.(sprintf('result%d', k)) = values{k};
end
end
