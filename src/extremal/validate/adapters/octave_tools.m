% What `--adapter octave` and `--adapter octave-careful` run: `residue`, and the control package.
1;

function answer = by_default(problem)
  answer = solved(problem, false);
endfunction

function answer = careful(problem)
  answer = solved(problem, true);
endfunction

function answer = solved(problem, is_careful)
  if (strcmp(problem.task, "residue"))
    answer = fractions(problem.num, problem.den, is_careful);
  elseif (strcmp(problem.task, "frequency"))
    answer = margins_and_norms(system_of(problem), is_careful);
  else
    answer = response(system_of(problem), problem.at, is_careful);
  endif
endfunction

function system = system_of(problem)
  if (! exist("tf"))
    error("the control package is not installed: apt install octave-control");
  elseif (isfield(problem, "delay"))
    error("extremal:unsupported", "the control package has no dead time");
  elseif (isfield(problem, "dt"))
    system = tf(problem.num, problem.den, problem.dt);
  elseif (isfield(problem, "zoh"))
    system = c2d(tf(problem.num, problem.den), problem.zoh);
  else
    system = tf(problem.num, problem.den);
  endif
  if (isfield(problem, "controller_num"))
    system = tf(problem.controller_num, problem.controller_den, system.tsam) * system;
    if (! strcmp(problem.task, "frequency"))
      system = feedback(system);
    endif
  endif
endfunction

function answer = fractions(num, den, is_careful)
  % `residue` has no tolerance to set. A careful user scales s so that the poles are near 1.
  scale = 1;
  sizes = abs(roots(den));
  if (is_careful && any(sizes))
    scale = 2 ^ round(mean(log2(sizes(sizes > 0))));
  endif
  scaled = @(c, by) c .* by .^ (numel(c)-1:-1:0);
  [r, p, k, e] = residue(scaled(num, scale), scaled(den, scale));
  answer = struct("r", r(:) .* scale .^ e(:), "p", p * scale, "powers", e, "k", scaled(k, 1 / scale));
endfunction

function answer = response(system, times, is_careful)
  if (is_careful)
    [y, t] = step(system, times);
  else
    [y, t] = step(system);
  endif
  kept = unique(round(linspace(1, numel(t), min(numel(t), 100))));
  answer.response = num2cell([t(kept)(:), y(kept)(:)], 2);
endfunction

function answer = margins_and_norms(system, is_careful)
  tolerance = 0.01;  % the default of `norm`
  if (is_careful)
    system = minreal(system);
    tolerance = 1e-10;
  endif
  [answer.GainMargin, answer.PhaseMargin] = margin(system);
  answer.PeakGain = norm_or_error(system, Inf, tolerance);
  answer.H2 = norm_or_error(system, 2);
endfunction

function value = norm_or_error(varargin)
  try
    value = norm(varargin{:});
  catch failure
    value.error = failure.message;
  end_try_catch
endfunction
