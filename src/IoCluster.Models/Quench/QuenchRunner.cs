using IoCluster.Physics.Quench;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>Carries a quench on for one thread, until it meets its goal or is to be saved.</summary>
internal sealed class QuenchRunner(QuenchOptions options, double tolerance)
{
    /// <summary>A state and its history must fit in one message to the coordinator, which has 32 MiB.</summary>
    private const int MostSavedBytes = 24 << 20;

    public Run Advance(RunRequest request, IRunHost host)
    {
        QuenchRun run = Resume(request);

        // A state that was too large is not tried again until the time has doubled, since making it takes long.
        double nextTry = 0;
        while (QuenchValues.ProgressOf(run) < request.Goal)
        {
            run.Advance(host.Pulse);
            host.Show(Math.Min(1, run.Time / options.TimeLimit));
            if (host.ShouldSave && QuenchValues.ProgressOf(run) > request.ProgressSoFar && run.Time >= nextTry)
            {
                Run saved = ForEngine(request.Index, run);
                if (!saved.LacksState)
                {
                    return saved;
                }

                nextTry = 2 * run.Time;
            }
        }

        return ForEngine(request.Index, run);
    }

    /// <summary>The run to store. It has a state only if it can go on, and the state is not too large.</summary>
    private static Run ForEngine(int index, QuenchRun run)
    {
        double[] values = QuenchValues.ValuesOf(run.History);
        var stored = new Run(index, QuenchValues.ProgressOf(run), Status.Ok, values, run.Failure ?? "");
        if (run.Failure is not null)
        {
            return stored;
        }

        stored = stored with { State = run.Save() };
        long bytes = stored.State.Length + ((long)sizeof(double) * values.Length);
        return bytes <= MostSavedBytes ? stored : stored.WithoutState();
    }

    /// <summary>A run whose state is lacking or cannot be read begins again, and comes to the same bits.</summary>
    private QuenchRun Resume(RunRequest request)
    {
        QuenchProblem problem = options.ProblemAt(request.Point);
        byte[] state = request.From?.State ?? [];
        if (state.Length == 0)
        {
            return new QuenchRun(problem, tolerance);
        }

        try
        {
            return QuenchRun.Restore(problem, tolerance, waitingTime: 0, state);
        }
        catch (InvalidDataException)
        {
            return new QuenchRun(problem, tolerance);
        }
    }
}
