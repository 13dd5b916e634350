row(io, cells...) = println(io, join(("\"$cell\"" for cell in cells), ","))
open("problems-julia.csv", "w") do io
    row(io, "id", "num", "den", "roots", "initial", "until")
    row(io, "a", [3 // 2, 10], Float32[0.01, 0.15, 2.5, 10], nothing, nothing, missing)
    row(io, "b", nothing, nothing, [-1.5 + 2im, -1.5 - 2im, -3], Any[1, 0, 1e-101], repr(5.0f0))
end
open("residue-julia.csv", "w") do io
    p = [-1, -0.5 + sqrt(15) / 2 * im, -0.5 - sqrt(15) / 2 * im]
    row(io, "id", "r", "p", "k")
    row(io, "third", ComplexF32.(1 ./ (3 .* p .^ 2 .+ 4 .* p .+ 5)), p, Float64[])
end
