using System.Collections.Concurrent;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Working;

namespace IoCluster.Sweeps.Solvers;

/// <summary>Computes points outside any sweep: there is no lease to keep, and nowhere to save.</summary>
/// <param name="setup">The solver.</param>
/// <param name="threads">How many runs of a point may be computed at once.</param>
/// <param name="cancellation">Breaks the work off.</param>
internal sealed class LoneHost(SolverSetup setup, int threads = 1, CancellationToken cancellation = default) : IRunHost
{
    /// <summary>The starts computed so far, each under the coordinates that it is known by and its index.</summary>
    private readonly ConcurrentDictionary<(string Point, int Index), Run> _starts = [];

    public bool ShouldSave => false;

    public void Pulse() => cancellation.ThrowIfCancellationRequested();

    public PointResult Solve(double[] point) => setup.CreateSolver().SolveAlone(point, this);

    /// <summary>Brings every run to the goal, and then asks for the next goal, until the point is finished.</summary>
    /// <param name="judge">The solver that sets the goals. Each thread makes one of its own to compute with.</param>
    /// <param name="point">The coordinates.</param>
    public PointRuns Solve(RunSolver judge, double[] point)
    {
        var runs = new PointRuns(judge, point);

        // PointRuns drops the states, so the runs are kept whole here, to go on from.
        var latest = new Run?[judge.RunCount];
        while (runs.Final is null)
        {
            Goal goal = runs.Goal;
            int[] behind = [.. Enumerable.Range(0, latest.Length).Where(index => !runs.IsSettled(index, goal))];
            AdvanceInParallel(point, behind, goal.Progress, latest);
            foreach (Run run in behind.Select(index => latest[index]).OfType<Run>())
            {
                runs.Offer(run);
            }
        }

        return runs;
    }

    /// <summary>Replaces the runs with these indices by ones that have reached the goal, or have failed.</summary>
    private void AdvanceInParallel(double[] point, int[] indices, long goal, Run?[] runs)
    {
        var options = new ParallelOptions
        {
            MaxDegreeOfParallelism = Math.Min(threads, indices.Length),
            CancellationToken = cancellation,
        };
        Parallel.ForEach(
            indices,
            options,
            localInit: () => (RunSolver)setup.CreateSolver(),
            body: (index, _, solver) =>
            {
                runs[index] = Advance(solver, new RunRequest(point, index, goal, runs[index]));
                return solver;
            },
            localFinally: solver => solver.Release());
    }

    private Run? Advance(RunSolver solver, RunRequest request)
    {
        double[] startPoint = solver.StartOf(request.Point) ?? [];
        (string, int) startKey = (string.Join(' ', startPoint), request.Index);
        bool KeepStartAndGoOn(Run run, RunRole role)
        {
            if (role == RunRole.Start)
            {
                _starts[startKey] = run;
            }

            return true;
        }

        RunRequest withStart = request with { Start = _starts.GetValueOrDefault(startKey) };
        return RunWork.Advance(solver, withStart, this, KeepStartAndGoOn);
    }
}
