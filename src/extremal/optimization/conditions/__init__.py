"""What a limit on a quantity implies on a box, as quadratic inequalities."""
