problems <- data.frame(
  id = c("a", "b"),
  num = c(deparse(c(1.5, 10)), NA),
  den = c(capture.output(print(c(0.01, 0.15, 2.5, 10))), NA),
  roots = c(NA, deparse(c(-1.5 + 2i, -1.5 - 2i, -3))),
  initial = c(NA, toString(c(1, 0, 1e-101))),
  until = c(NA, 5)
)
write.csv(problems, "problems-r.csv")
p <- polyroot(c(4, 5, 2, 1))
r <- 1 / (3 * p^2 + 4 * p + 5)
text <- function(x) paste(deparse(x), collapse = "")
write.csv(data.frame(id = "third", r = text(r), p = text(p), k = text(numeric(0))), "residue-r.csv")
steps <- data.frame(
  Overshoot = c(16.303353482158, 0), PeakTime = c(3.6275987285, Inf), error = c(FALSE, NA),
  row.names = c("second", "first")
)
write.csv2(steps, "step-r.csv")
write.table(cbind(id = rownames(steps), steps), "step-r.txt", row.names = FALSE)
