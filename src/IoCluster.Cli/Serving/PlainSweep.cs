using IoCluster.Cli.Parsing;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Cli.Serving;

/// <summary>Computes the rows of a selection in memory, with no folder and no actors.</summary>
internal sealed class PlainSweep
{
    private readonly Selection _selection;
    private readonly CancellationToken _cancellation;
    private readonly PointResult[] _results;
    private readonly int _pointsAtOnce;

    /// <param name="selection">What to compute.</param>
    /// <param name="machine">Its threads take a row each. Any that are left over share the runs of the rows.</param>
    /// <param name="cancellation">Breaks the work off.</param>
    public PlainSweep(Selection selection, MachineOptions machine, CancellationToken cancellation)
    {
        _selection = selection;
        _cancellation = cancellation;

        long memory = selection.Solver.MostMemory(selection.Points);
        machine.CheckRoom(memory);
        int threads = (int)Math.Min(machine.Threads, machine.Memory / Math.Max(memory, 1));
        _pointsAtOnce = Math.Min(threads, selection.Rows.Length);

        var host = new LoneHost(selection.Sweep.Setup, threads / _pointsAtOnce, cancellation);
        _results = Map(selection.Points.Count, (solver, point) => solver.SolveAlone(selection.Points[point], host));
    }

    public bool HasFailures => _results.Any(result => result.Final?.Status == Status.Failed);

    /// <summary>A row's result, with its speed-up.</summary>
    public Row ResultOf(WantedRow row)
    {
        PointResult? baseline = row.Baseline is { } number ? _results[number] : null;
        return _results[row.Point].Reduce(baseline)
            ?? throw new InvalidOperationException("A finished point has no row.");
    }

    public Solution SolutionOf(WantedRow row, double waitingTime) =>
        new(_results[row.Point].Point, ResultOf(row), _results[row.Point].Runs)
        {
            WaitingTime = waitingTime,
            Cancellation = _cancellation,
        };

    /// <summary>Works out something for each number below the count, with a solver that no other thread uses.</summary>
    public T[] Map<T>(int count, Func<Solver, int, T> compute)
    {
        var values = new T[count];
        if (_pointsAtOnce == 1)
        {
            for (int index = 0; index < count; index++)
            {
                _cancellation.ThrowIfCancellationRequested();
                values[index] = compute(_selection.Solver, index);
            }

            return values;
        }

        // Each thread takes the next point that is free, since neighbours may differ a thousandfold in their cost.
        int last = -1;
        var options = new ParallelOptions { CancellationToken = _cancellation };
        Parallel.For(0, _pointsAtOnce, options, (_, loop) =>
        {
            Solver own = _selection.Sweep.Setup.CreateSolver();
            while (!loop.ShouldExitCurrentIteration)
            {
                int index = Interlocked.Increment(ref last);
                if (index >= count)
                {
                    return;
                }

                values[index] = compute(own, index);
            }
        });
        return values;
    }
}
