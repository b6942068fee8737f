function socbench_send(pipes, message)
% Closing the pipe flushes it, for which MATLAB has no other command.
file = fopen([pipes '/replies'], 'w', 'ieee-le');
write(file, message);
fclose(file);
end

function write(file, value)
if ischar(value)
    write_text(file, 5, value);
elseif isstruct(value) && isscalar(value)
    names = fieldnames(value);
    fwrite(file, [6, numel(names), 0, 0], 'double');
    for k = 1:numel(names)
        write_text(file, 5, names{k});
        write(file, value.(names{k}));
    end
elseif isa(value, 'string') && isscalar(value)
    write_text(file, 5, char(value));
elseif ~(isnumeric(value) || islogical(value))
    write_text(file, 7, ['of class ' class(value)]);
elseif ~isreal(value)
    write_text(file, 7, 'complex');
elseif issparse(value)
    [rows, columns, entries] = find(value);
    fwrite(file, [4, numel(rows), size(value)], 'double');
    fwrite(file, [rows(:); columns(:); double(entries(:))], 'double');
else
    [rows, columns] = size(value);
    fwrite(file, [1 + 2 * islogical(value); 2; rows; columns; double(value(:))], 'double');
end
end

function write_text(file, kind, text)
text = reshape(text', 1, []);
bytes = uint8(text);
if any(bytes > 127)
    try %#ok<TRYNC> Octave refuses text that is not valid UTF-8, and its bytes then go as they are
        bytes = unicode2native(text, 'UTF-8');
    end
end
fwrite(file, [kind, numel(bytes), 0, 0], 'double');
fwrite(file, bytes, 'uint8');
end
