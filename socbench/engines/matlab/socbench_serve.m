function socbench_serve()
% Answers socbench's requests, one at a time. docs/languages.md has the protocol.
mlock;
pipes = getenv('SOCBENCH_PIPES');
first_path = path;
socbench_send(pipes, struct('action', 'ready', 'version', strtok(version)));
while true
    request = socbench_receive(pipes);
    try
        reply = struct('action', 'done');
        switch request.action
            case 'load'
                folder = request.folder;
                cd(folder);
                path(first_path);
                method = load_function(request.name, request.words);
            case 'solve'
                enter(folder);
                reply = socbench_solve(pipes, method, request);
            case 'call'
                enter(folder);
                rng(request.seed);
                reply.results = socbench_call(method, struct2cell(request.inputs), request.outputs);
        end
    catch failure
        reply = struct('action', 'error', 'message', failure.message, 'stack', stack_of(failure));
    end
    socbench_send(pipes, reply);
    request = []; %#ok<NASGU> frees the data
end
end

function method = load_function(name, words)
% Asking for a function's number of inputs makes the interpreter parse it.
for word = strsplit(words, ' ')
    try %#ok<TRYNC> most words name no function
        count = nargin(word{1}); %#ok<NASGU>
    end
end
count = nargin(name); %#ok<NASGU>
method = str2func(name);
end

function enter(folder)
if ~strcmp(pwd, folder)
    cd(folder);
end
end

function frames = stack_of(failure)
% A syntax error names its place in its message alone.
frames = struct();
place = regexp(failure.message, 'near line (\d+) of file ([^\n]*)', 'tokens', 'once');
if ~isempty(place)
    frames.syntax = struct('file', place{2}, 'line', str2double(place{1}));
end
for k = 1:numel(failure.stack)
    frame = failure.stack(k);
    frames.(sprintf('frame%d', k)) = struct('file', frame.file, 'line', frame.line);
end
end
