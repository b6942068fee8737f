function message = socbench_receive(pipes)
% The pipe is opened for each message, so that a method's fclose('all') does no harm.
file = fopen([pipes '/requests'], 'r', 'ieee-le');
message = read(file);
fclose(file);
end

function value = read(file)
header = fread(file, 4, 'double');
count = header(2);
switch header(1)
    case 0
        value = [];
    case {1, 2}
        value = reshape(doubles(file, header(3) * header(4)), header(3), header(4));
    case 3
        value = reshape(doubles(file, header(3) * header(4)), header(3), header(4)) ~= 0;
    case 4
        rows = doubles(file, count);
        columns = doubles(file, count);
        value = sparse(rows, columns, doubles(file, count), header(3), header(4));
    case 5
        value = '';
        if count > 0
            bytes = fread(file, [1, count], '*uint8');
            value = char(bytes);
            if any(bytes > 127)
                value = native2unicode(bytes, 'UTF-8');
            end
        end
    case 6
        value = struct();
        for k = 1:count
            name = read(file);
            value.(name) = read(file);
        end
end
end

function values = doubles(file, count)
values = zeros(0, 1);
if count > 0
    values = fread(file, count, 'double');
end
end
