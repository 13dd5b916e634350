% Answers for `extremal validate --adapter octave`. Each line that comes in is a cell array:
% {the id's character codes, is it a step problem, num, den, times, is the user careful}.
1;

function text = rows_text(pattern, matrix)
  text = "";
  if (! isempty(matrix))
    text = sprintf([pattern, ","], matrix.')(1:end-1);
  endif
  text = ["[", text, "]"];
endfunction

function text = complex_text(z)
  text = rows_text('{"re":%.17g,"im":%.17g}', [real(z(:)), imag(z(:))]);
endfunction

function text = fractions(num, den, careful)
  % `residue` has no tolerance to set. A careful user scales s so that the poles are near 1.
  scale = 1;
  sizes = abs(roots(den));
  if (careful && any(sizes))
    scale = 2 ^ round(mean(log2(sizes(sizes > 0))));
  endif
  scaled = @(c, by) c .* by .^ (numel(c)-1:-1:0);
  [r, p, k, e] = residue(scaled(num, scale), scaled(den, scale));
  text = ['"r":', complex_text(r(:) .* scale .^ e(:)), ',"p":', complex_text(p * scale), ...
          ',"powers":', rows_text("%d", e(:)), ',"k":', complex_text(scaled(k, 1 / scale))];
endfunction

function text = response(num, den, times, careful)
  if (careful)
    [y, t] = step(tf(num, den), times);
  else
    [y, t] = step(tf(num, den));
  endif
  kept = unique(round(linspace(1, numel(t), min(numel(t), 100))));
  text = ['"response":', rows_text("[%.17g,%.17g]", [t(kept)(:), y(kept)(:)])];
endfunction

try
  pkg load control
  package = pkg("list", "control"){1};
  printf('{"version":"%s, control %s"}\n', version(), package.version);
catch
  printf('{"error":"the control package is not installed: apt install octave-control"}\n');
end_try_catch

while (true)
  fflush(stdout);
  try
    request = eval(input("", "s"));
  catch
    break;
  end_try_catch
  [id, is_step, num, den, times, careful] = request{:};
  try
    if (is_step)
      text = response(num, den, times, careful);
    else
      text = fractions(num, den, careful);
    endif
  catch failure
    text = ['"error":"', regexprep(failure.message, '[^ -~]|["\\]', " "), '"'];
  end_try_catch
  printf('{"id":%s,%s}\n', char(id), text);
endwhile
