# Times ModeCouplingTheory.jl on the reduced equation at p = 3, over a ladder of its settings. The benchmark `peer` runs this.
# For each line "T gamma t_max" that it reads, it writes lines "first_window,tolerance,N,seconds,tau_alpha" and an empty one.
# A line "T 0 t_max v1 v2" asks for the F12 model, with the package's own kernel.
using ModeCouplingTheory, StaticArrays, LinearAlgebra

struct PSpinKernel <: MemoryKernel
    amplitude::Float64
end

ModeCouplingTheory.evaluate_kernel(kernel::PSpinKernel, C, t) = kernel.amplitude .* C .* C

# Its form is α F″ + β F′ + γ F + δ + ∫ K F′ = 0. At gamma = 0 it gets the scalar equation, which is its fastest case.
function equation(T, gamma)
    kernel = PSpinKernel(1.5 / T)
    gamma == 0 && return MemoryEquation(0.0, 1.0, T, 0.0, 1.0, 0.0, kernel)
    A = SA[1.0 -gamma; gamma 1.0]
    MemoryEquation(zero(A), inv(A), T * one(A), zero(A), one(A), zero(A), kernel)
end

equation(T, gamma, v1, v2) = MemoryEquation(0.0, 1 / T, 1.0, 0.0, 1.0, 0.0, SchematicF123Kernel(v1, v2, 0.0))

# The crossing of 1/e by inverse interpolation through six points, so that reading it off adds no error of its own.
function relaxation_time(solution)
    t, C = get_t(solution), first.(get_F(solution))
    after = findfirst(<(exp(-1)), C)
    isnothing(after) && return NaN
    near = min(after + 2, length(C)) .- (0:5)
    sum(t[i] * prod((exp(-1) - C[j]) / (C[i] - C[j]) for j in near if j != i) for i in near)
end

# A long run is not charged for the time that a busy machine gave to others.
cpu_seconds() = ccall(:clock, Clong, ()) / 1e6

# The best of several warm runs, as many as fit in some hundredths of a second. Only the solve is timed.
function measure(problem, settings)
    best, total, runs, solution = Inf, 0.0, 0, nothing
    while runs < 2 && total < 0.05 || runs < 30 && total < 0.02
        start = cpu_seconds()
        elapsed = @elapsed solution = solve(problem, TimeDoublingSolver(; settings...))
        seconds = min(elapsed, cpu_seconds() - start)
        best, total, runs = min(best, seconds), total + seconds, runs + 1
    end
    best, relaxation_time(solution)
end

for line in eachline(stdin)
    T, gamma, t_max, vertices... = parse.(Float64, split(line))
    problem = equation(T, gamma, vertices...)
    mu = isempty(vertices) ? T + 1.5 / T : T * (1 + sum(vertices))
    shortest = 1 / (mu * hypot(1, gamma))
    for window in (2.0^-2, 2.0^-5, 2.0^-8), tolerance in (1e-6, 1e-8, 1e-9, 1e-10, 1e-11, 1e-13), N in 2 .^ (2:9)
        settings = (; N, Δt=window * shortest, t_max, tolerance, max_iterations=10^6)
        try
            println(join((window, tolerance, N, measure(problem, settings)...), ","))
        catch error
            error isa DomainError || rethrow()   # its iteration did not converge
        end
    end
    println()
    flush(stdout)
end
