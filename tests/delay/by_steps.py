"""The step response of a loop by the method of steps, which the package does not use.

With D(d/dt) x(t) + N(d/dt) x(t - delay) = 1, y is M(d/dt) x. On each step, the derivatives of x
follow from its first few and from those of one delay earlier. It works in any kind of number.
"""

from math import factorial


class BySteps:
    """y of M/(D + N exp(-delay s)). Coefficients ascend, and each delay takes `steps` steps."""

    def __init__(self, m, n, d, delay, steps=4, terms=24):
        self.m, self.n, self.d, self.steps, self.terms = m, n, d, steps, terms
        self.width = delay / steps
        self.derivatives = []

    def _advance(self):
        order, known = len(self.d) - 1, self.derivatives
        x = [self._value(known[-1][j:], self.width) if known else 0 for j in range(order)]
        for j in range(self.terms + 1):
            total = (j == 0) - sum(c * x[j + i] for i, c in enumerate(self.d[:-1]))
            if len(known) >= self.steps:
                total -= sum(c * known[-self.steps][j + i] for i, c in enumerate(self.n))
            x.append(total / self.d[-1])
        known.append(x)

    @staticmethod
    def _value(derivatives, offset):
        return sum(c * offset**j / factorial(j) for j, c in enumerate(derivatives))

    def on_step(self, index, offset, order=0):
        while len(self.derivatives) <= index:
            self._advance()
        x = self.derivatives[index]
        y = [sum(c * x[j + i] for i, c in enumerate(self.m)) for j in range(order, self.terms)]
        return self._value(y, offset)

    def __call__(self, t, order=0):
        """At a jump, the value after it."""
        index = int(t / self.width)
        return self.on_step(index, t - index * self.width, order)
