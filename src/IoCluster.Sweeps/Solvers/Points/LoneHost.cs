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
    private readonly ConcurrentDictionary<(string Point, int Index), Run> _starts = [];

    public bool ShouldSave => false;

    public void Pulse() => cancellation.ThrowIfCancellationRequested();

    public PointResult Solve(double[] point) => setup.CreateSolver().SolveAlone(point, this);

    /// <summary>Brings every run to the goal, and then asks for the next goal, until the point is finished.</summary>
    public PointRuns Solve(RunSolver judge, double[] point)
    {
        var runs = new PointRuns(judge, point);
        var latest = new Run?[judge.RunCount];
        while (runs.Final is null)
        {
            Goal goal = runs.Goal;
            int[] behind = [.. Enumerable.Range(0, latest.Length).Where(index => !runs.IsSettled(index, goal))];
            Parallel.ForEach(
                behind,
                new() { MaxDegreeOfParallelism = Math.Min(threads, behind.Length), CancellationToken = cancellation },
                () => (RunSolver)setup.CreateSolver(),
                (index, _, solver) =>
                {
                    latest[index] = Advance(solver, new RunRequest(point, index, goal.Progress, latest[index]));
                    return solver;
                },
                solver => solver.Release());
            foreach (Run run in behind.Select(index => latest[index]).OfType<Run>())
            {
                runs.Offer(run);
            }
        }

        return runs;
    }

    private Run? Advance(RunSolver solver, RunRequest request)
    {
        (string, int) startKey = (string.Join(' ', solver.StartOf(request.Point) ?? []), request.Index);
        bool KeepStart(Run run, RunRole role)
        {
            if (role == RunRole.Start)
            {
                _starts[startKey] = run;
            }

            return true;
        }

        return RunWork.Advance(solver, request with { Start = _starts.GetValueOrDefault(startKey) }, this, KeepStart);
    }
}
