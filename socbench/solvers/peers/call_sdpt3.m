function [x, y, info] = call_sdpt3(folder, data, options)
% Gives SDPT3 a problem in SeDuMi's layout. With the folder alone, it only gets SDPT3 ready.
if nargin == 1
    [x, y, info] = deal([]);
    if ~strcmp(which('sdpt3'), fullfile(folder, 'sdpt3.m'))
        addpath(genpath(fullfile(folder, 'Solver')), fullfile(folder, 'HSDSolver'), folder);
        warm_up(folder);
    end
    return
end
[blk, places] = blocks(data.K);
At = cell(size(places));
for k = 1:numel(places)
    At{k} = data.At(places{k}, :);
    if blk{k, 1} == 's'
        weights = sqrt(2) * triu(ones(blk{k, 2}), 1) + eye(blk{k, 2});
        upper = find(weights);
        At{k} = spdiags(weights(upper), 0, numel(upper), numel(upper)) * At{k}(upper, :);
    end
end
inputs = {blk, At, divided(data.c, blk, places), data.b, options};
if isfield(data, 'x0')
    inputs = [inputs, {divided(data.x0, blk, places), data.y0, divided(data.z0, blk, places)}];
end
cpu = cputime;
began = tic;
[~, X, y, ~, own] = sdpt3(inputs{:});
info = struct('seconds', toc(began), 'cpu', cputime - cpu, 'iterations', own.iter);
x = cell2mat(cellfun(@(part) full(part(:)), X(:), 'UniformOutput', false));
y = full(y);
words = {'solved', 'primal infeasible', 'dual infeasible', 'iteration limit'};
words = [words(own.termcode == [0, 1, 2, -6]), {sprintf('termination code %d', own.termcode)}];
info.status = words{1};
info.version = char(regexp(fileread(which('sdpt3')), 'version [\d.]+', 'match', 'once'));
info.version = strrep(info.version, 'version ', '');
end

function [blk, places] = blocks(K)
blk = [{'u', K.f; 'l', K.l; 'q', K.q}; repmat({'s'}, numel(K.s), 1), num2cell(K.s(:))];
lengths = [K.f; K.l; sum(K.q); K.s(:) .^ 2];
places = mat2cell((1:sum(lengths))', lengths, 1);
blk = blk(lengths > 0, :);
places = places(lengths > 0);
end

function parts = divided(vector, blk, places)
parts = cell(size(places));
for k = 1:numel(places)
    parts{k} = vector(places{k});
    if blk{k, 1} == 's'
        parts{k} = reshape(parts{k}, blk{k, 2}, blk{k, 2});
    end
end
end

function warm_up(folder)
% Its files are parsed at their first call. A free variable makes it take its other method.
if exist('mexqops', 'file') ~= 3
    rmpath(folder);
    error('SDPT3 in %s is not built for this interpreter; see its README.', folder);
end
for free = 0:1
    K = struct('f', free, 'l', 2 - free, 'q', 2, 's', []);
    data = struct('At', sparse([1, 0; 1, 1; 1, 0; 0, 1]), 'b', [2; 1], 'c', [0; 1; 1; 0], 'K', K);
    [~, ~, ~] = call_sdpt3(folder, data, struct('printlevel', 0));
end
end
