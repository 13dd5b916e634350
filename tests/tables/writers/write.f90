program write_samples
  implicit none
  complex(8) :: p(3)
  open (1, file="problems-fortran.csv")
  write (1, "(a)") "id;num;den;roots;initial;until"
  write (1, "('a;', 2d12.4, ';', 4es12.4, ';;;')") 1.5d0, 10d0, 0.01d0, 0.15d0, 2.5d0, 10d0
  write (1, "('b;;;', 3('(', f8.3, ',', f8.3, ')'), ';', 3e12.4, ';', f6.0)") &
    (-1.5d0, 2d0), (-1.5d0, -2d0), (-3d0, 0d0), 1d0, 0d0, 1d-101, 5d0
  open (2, file="residue-fortran.csv")
  p = [(-1d0, 0d0), cmplx(-0.5d0, sqrt(15d0) / 2, 8), cmplx(-0.5d0, -sqrt(15d0) / 2, 8)]
  write (2, *) "id;r;p;k"
  write (2, *) "third;", 1 / (3 * p**2 + 4 * p + 5), ";", p, ";"
  open (3, file="step-fortran.txt")
  write (3, *) "id Overshoot PeakTime error"
  write (3, *) "second", 16.303353482158d0, 3.6275987285d0, .false.
  write (3, "(a, d14.6, a, l3)") " first", 1d-120, " Infinity", .false.
end program
