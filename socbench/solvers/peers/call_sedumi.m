function [x, y, info] = call_sedumi(folder, data, options)
% Calls SeDuMi. With the folder alone, it only gets SeDuMi ready.
if nargin == 1
    [x, y, info] = deal([]);
    if ~strcmp(which('sedumi'), fullfile(folder, 'sedumi.m'))
        warning('off', 'Octave:shadowed-function');  % its vec
        addpath(folder);
        warm_up(folder);
    end
    return
end
cpu = cputime;
began = tic;
[x, y, own] = sedumi(data.At, data.b, data.c, data.K, options);
info = struct('seconds', toc(began), 'cpu', cputime - cpu, 'iterations', 0);
x = [full(x); zeros(numel(data.c) - numel(x), 1)];  % it leaves x empty if it gives up at once
y = [full(y); zeros(numel(data.b) - numel(y), 1)];
if isfield(own, 'iter')  % it is not, if the equations alone are inconsistent
    info.iterations = own.iter;
end
if own.pinf
    info.status = 'primal infeasible';
elseif own.dinf
    info.status = 'dual infeasible';
elseif info.iterations >= options.maxiter
    info.status = 'iteration limit';
elseif own.numerr
    info.status = sprintf('numerr %d', own.numerr);
else
    info.status = 'solved';
end
info.version = sedumi_version();
end

function warm_up(folder)
% Its files are parsed at their first call.
if exist('blkchol', 'file') ~= 3
    rmpath(folder);
    error('SeDuMi in %s is not built for this interpreter; see its README.', folder);
end
sedumi([1, 1, 1, 0; 0, 1, 0, 1], [2; 1], [0; 1; 1; 0], struct('l', 2, 'q', 2), struct('fid', 0));
end
