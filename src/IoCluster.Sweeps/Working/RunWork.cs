using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using MessagePack;

namespace IoCluster.Sweeps.Working;

/// <summary>One run of a task, with what there is of it and of its start.</summary>
[MessagePackObject]
internal sealed record RunOrder(
    [property: Key(0)] long Point,
    [property: Key(1)] int Index,
    [property: Key(2)] long Goal,
    [property: Key(3), MessagePackFormatter(typeof(RunForm))] Run? From,
    [property: Key(4), MessagePackFormatter(typeof(RunForm))] Run? Start)
{
    public RunRequest At(double[] point) => new(point, Index, Goal, From) { Start = Start };
}

/// <summary>Some runs, each of which is to be brought to its goal.</summary>
[MessagePackObject]
internal sealed record RunWork([property: Key(0)] IReadOnlyList<RunOrder> Orders) : Work
{
    /// <summary>A task or a block takes no further state beyond this size, so that it fits a message.</summary>
    public const long MostBytes = 4 << 20;

    [IgnoreMember]
    public override int Count => Orders.Count;

    public static long SizeOf(Run? run) =>
        run is null ? 0 : run.State.Length + ((long)sizeof(double) * run.Values.Length);

    /// <summary>Brings a run to its goal. If it needs a start that is not whole yet, that is computed first.</summary>
    /// <param name="solver">The solver.</param>
    /// <param name="request">The run.</param>
    /// <param name="host">The thread's host.</param>
    /// <param name="save">Takes each state on the way, and says whether to go on. If not, there is no result.</param>
    public static Run? Advance(RunSolver solver, RunRequest request, IRunHost host, Func<Run, RunRole, bool> save)
    {
        double[]? origin = request.From is null ? solver.StartOf(request.Point) : null;
        while (origin is not null && request.Start?.Progress != Run.Whole)
        {
            var startRequest = new RunRequest(origin, request.Index, Run.Whole, request.Start);
            Run start = solver.ComputeOrFail(startRequest, host, isStart: true);
            if (start.Status == Status.Failed)
            {
                return request.Fail(start.Message);
            }

            if (!save(start, RunRole.Start))
            {
                return null;
            }

            request = request with { Start = start };
        }

        // A saved state may be ahead of the journal, and so meet the goal already.
        while (request.From is null || request.From.Progress < request.Goal)
        {
            Run run = solver.ComputeOrFail(request, host);
            if (run.Progress < request.Goal && !save(run, RunRole.Checkpoint))
            {
                return null;
            }

            request = request with { From = run, Start = null };
        }

        return request.From;
    }

    public override Block Compute(Bench bench, ITaskHost host)
    {
        var solver = (RunSolver)bench.Solver;
        List<RunEntry> unsent = [];
        bool Save(RunEntry entry)
        {
            unsent.Add(entry);
            if (host.IsStopped)
            {
                return false;
            }

            host.Save(new RunBlock(bench.Head, [.. unsent]));
            unsent.Clear();
            return true;
        }

        try
        {
            foreach ((int place, RunOrder order) in Orders.Index())
            {
                host.Begin(place);
                RunRequest request = order.At(bench.PointAt(order.Point));
                bool SaveOnTheWay(Run run, RunRole role) => Save(new RunEntry(order.Point, run, role));
                if (Advance(solver, request, host, SaveOnTheWay) is { } result)
                {
                    unsent.Add(new RunEntry(order.Point, result));
                }

                if (host.ShouldEnd || unsent.Sum(entry => SizeOf(entry.Run)) > MostBytes)
                {
                    break;
                }
            }
        }
        catch (OperationCanceledException)
        {
            // The runs before the one that was broken off are still good.
        }

        solver.Release();
        return new RunBlock(bench.Head, unsent);
    }

    public override Block Nothing(BlockHead head) => new RunBlock(head, []);

    public override Block Fail(BlockHead head, int place, string why)
    {
        RunOrder order = Orders[place];
        Run failure = order.At(point: []).Fail(why);
        return new RunBlock(head, [new RunEntry(order.Point, failure)]);
    }
}
