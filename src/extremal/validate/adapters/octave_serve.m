% Calls one function for `extremal validate`. The first line that comes in is the cell array
% {file, function, is the file a script}, and each later one {id as JSON, outputs, arguments}.
% The names here start with extremal_, so that they hide none of the user's functions.
1;

function text = extremal_list(texts)
  text = ["[", strjoin(texts(:).', ","), "]"];
endfunction

% As JSON. `jsonencode` would keep only 15 digits, and refuse complex numbers.
function text = extremal_json(x)
  if (ischar(x))
    text = ['"', regexprep(x(:).', '[^ -~]|["\\]', " "), '"'];
  elseif (isempty(x))
    text = "null";
  elseif (iscell(x))
    text = extremal_list(cellfun(@extremal_json, x, "UniformOutput", false));
  elseif (! (isnumeric(x) || islogical(x) || isstruct(x)))
    error("return numbers or a struct, not a %s", class(x));
  elseif (! isvector(x))
    text = extremal_json(num2cell(x, 2));
  elseif (isstruct(x) && ! isscalar(x))
    text = extremal_json(num2cell(x));
  elseif (isstruct(x))
    entry = @(key) [extremal_json(key), ":", extremal_json(x.(key))];
    text = ["{", strjoin(cellfun(entry, fieldnames(x).', "UniformOutput", false), ","), "}"];
  elseif (islogical(x) && isscalar(x))
    text = merge(x, "true", "false");
  else
    if (iscomplex(x))
      text = sprintf('{"re":%.17g,"im":%.17g},', [real(x(:)), imag(x(:))].');
    else
      text = sprintf("%.17g,", x);
    endif
    text = strrep(text(1:end-1), "NA", "NaN");
    text = merge(isscalar(x), text, ["[", text, "]"]);
  endif
endfunction

% What the function prints is caught, so that a missing semicolon does no harm.
function outputs = extremal_call(handle, count, inputs)
  outputs = cell(1, count);
  evalc("[outputs{:}] = handle(inputs{:});");
endfunction

function extremal_say(varargin)
  printf(varargin{:});
  fflush(stdout);
endfunction

crash_dumps_octave_core(false);
release = version();
try
  pkg load control
  release = [release, ", control ", pkg("list", "control"){1}.version];
end_try_catch

try
  [file, name, is_script] = eval(input("", "s")){:};
  addpath(fileparts(file));
  if (is_script)
    evalc("source(file)");
  elseif (! is_same_file(which(name), file))
    error("Octave finds %s first; rename the file", which(name));
  endif
  nargin(name);  % has Octave read it now, so that a syntax error is not blamed on a case
  handle = str2func(name);
catch failure
  extremal_say('{"error":%s}\n', extremal_json(failure.message));
  exit(1);
end_try_catch
extremal_say('{"version":"%s"}\n', release);

while (true)
  try
    [id, count, inputs] = eval(input("", "s")){:};
  catch
    break;
  end_try_catch
  try
    text = ['"outputs":', extremal_json(extremal_call(handle, count, inputs))];
  catch failure
    is_declined = strcmp(failure.identifier, "extremal:unsupported");
    text = [merge(is_declined, '"unsupported":', '"error":'), extremal_json(failure.message)];
  end_try_catch
  extremal_say('{"id":%s,%s}\n', id, text);
endwhile
