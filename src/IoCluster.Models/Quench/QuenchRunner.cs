using IoCluster.Physics.Quench;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>Carries a quench on for one thread, until it meets its goal or is to be saved.</summary>
internal sealed class QuenchRunner(QuenchOptions options, double tolerance)
{
    /// <summary>A state must fit in one message to the coordinator, which has 32 MiB, beside the history.</summary>
    private const int MostSavedBytes = 24 << 20;

    public Run Advance(RunRequest request, IRunHost host)
    {
        QuenchRun run = Resume(request);
        long before = request.From?.Progress ?? 0;

        // A state that was too large is not tried again until the time has doubled, since making it takes long.
        double nextTry = 0;
        while (QuenchRecord.ProgressOf(run) < request.Goal)
        {
            run.Advance(host.Pulse);
            host.Show(Math.Min(1, run.Time / options.TimeLimit));
            if (host.ShouldSave && QuenchRecord.ProgressOf(run) > before && run.Time >= nextTry)
            {
                Run saved = Record(request.Index, run);
                if (!saved.LacksState)
                {
                    return saved;
                }

                nextTry = 2 * run.Time;
            }
        }

        return Record(request.Index, run);
    }

    private static Run Record(int index, QuenchRun run)
    {
        double[] values = QuenchRecord.ValuesOf(run.History);
        var record = new Run(index, QuenchRecord.ProgressOf(run), Status.Ok, values, run.Failure ?? "");
        if (run.Failure is not null)
        {
            return record;
        }

        record = record with { State = run.Save() };
        bool fits = record.State.Length + ((long)sizeof(double) * values.Length) <= MostSavedBytes;
        return fits ? record : record.WithoutState();
    }

    /// <summary>A run whose state cannot be read begins again, and comes to the same bits.</summary>
    private QuenchRun Resume(RunRequest request)
    {
        QuenchProblem problem = options.ProblemAt(request.Point);
        try
        {
            return request.From is { State: [_, ..] state }
                ? QuenchRun.Restore(problem, tolerance, waitingTime: 0, state)
                : new QuenchRun(problem, tolerance);
        }
        catch (InvalidDataException)
        {
            return new QuenchRun(problem, tolerance);
        }
    }
}
