using IoCluster.Cluster.Protocol;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Working;

namespace IoCluster.Cluster.Coordinating;

/// <summary>
/// The checks that a remote worker passes before it gets a task: its versions, and its answer for a known point.
/// </summary>
internal sealed class Admission
{
    private readonly SolverKind _kind;
    private readonly SweepId _sweep;
    private readonly Lazy<(Assignment Task, TypedPoints Points, Row Answer)> _probe;
    private readonly Dictionary<WorkerId, WorkerInfo> _candidates = [];
    private readonly HashSet<WorkerId> _passed = [];
    private readonly Dictionary<WorkerId, (WorkerInfo Worker, string Reason)> _refused = [];

    public Admission(SolverKind kind, SweepId sweep)
    {
        _kind = kind;
        _sweep = sweep;
        _probe = new(ComputeProbe);
    }

    public Assignment ProbeTask => _probe.Value.Task;

    /// <summary>The point of the probe, once any worker has been given that.</summary>
    public TypedPoints? ProbePoints => _probe.IsValueCreated ? _probe.Value.Points : null;

    /// <summary>The workers that were turned away, as <c>status</c> shows them.</summary>
    public IEnumerable<WorkerStatus> RefusedWorkers => _refused.Values.Select(refused => new WorkerStatus(
        refused.Worker.Name,
        refused.Worker.Threads,
        Done: 0,
        Connected: false,
        Rate: 0,
        SecondsSinceHeard: 0,
        SetAside: refused.Reason));

    public bool HasPassed(WorkerId worker) => _passed.Contains(worker);

    /// <summary>
    /// True while a worker holds the probe. One that does not hold it never got it, and is greeted again.
    /// </summary>
    public bool IsBeingProbed(WorkerId worker, IReadOnlyList<TaskPulse> held) =>
        _candidates.ContainsKey(worker) && held.Any(pulse => pulse.Lease == ProbeTask.Lease);

    /// <summary>True for a worker that speaks this protocol, and does not have this revision of the solver.</summary>
    public bool LacksOnlyTheSolver(Hello hello) =>
        hello.Protocol == MessageFormat.Protocol && hello.Revisions.GetValueOrDefault(_kind.Name) != _kind.Revision;

    public bool IsAnswer(SentBlock sent) => _probe.IsValueCreated && sent.Report.Lease == ProbeTask.Lease;

    /// <summary>Why the worker is refused, or null if it may try the probe.</summary>
    public string? Greet(Hello hello)
    {
        bool wasRefused = _refused.TryGetValue(hello.Worker.Id, out var earlier);
        string? reason = wasRefused ? earlier.Reason : Objection(hello);
        _candidates[hello.Worker.Id] = hello.Worker;
        return reason is null ? null : Refuse(hello.Worker, reason);
    }

    /// <summary>
    /// Judges an answer to the probe. It gives null if none was awaited, or if the block holds no result.
    /// </summary>
    public Finding? Judge(WorkerId id, Block? answer)
    {
        if (answer?.Results.Count != 1 || !_candidates.Remove(id, out WorkerInfo? worker))
        {
            return null;
        }

        if (Mistake(Digested(answer.Results[0]), Digested(_probe.Value.Answer)) is { } mistake)
        {
            return new Finding(worker, Refuse(worker, $"it got a known point of {_kind.Name} wrong: {mistake}"));
        }

        _passed.Add(id);
        return new Finding(worker, Refusal: null);
    }

    private string Refuse(WorkerInfo worker, string reason)
    {
        _candidates.Remove(worker.Id);
        _refused[worker.Id] = (worker, reason);
        return reason;
    }

    private Row Digested(Row row) => row with { Values = _kind.Probe.Digest(row.Values) };

    private string? Objection(Hello hello)
    {
        string theirs = $"the worker has iocluster {hello.Version}";
        string ours = $"the coordinator has iocluster {ProgramVersion.Text}";
        if (hello.Protocol != MessageFormat.Protocol)
        {
            return $"{theirs} with protocol {hello.Protocol}, and {ours} with protocol {MessageFormat.Protocol}";
        }

        if (!hello.Revisions.TryGetValue(_kind.Name, out int revision))
        {
            return $"{theirs} without {_kind.Name}, and {ours} with revision {_kind.Revision} of it";
        }

        if (revision != _kind.Revision)
        {
            return $"{theirs} with revision {revision} of {_kind.Name}, and {ours} with revision {_kind.Revision}";
        }

        return hello.Worker.Threads is < 1 or > WorkerInfo.MaxThreads
            ? $"it offers {hello.Worker.Threads} threads, not 1 to {WorkerInfo.MaxThreads}"
            : null;
    }

    private string? Mistake(Row theirs, Row ours)
    {
        if (theirs.Status != ours.Status || theirs.Values.Length != ours.Values.Length)
        {
            string shape = $"{theirs.Status.Name()} with {theirs.Values.Length} values";
            return theirs.Status == Status.Failed ? theirs.Message : shape;
        }

        foreach ((double found, double right) in theirs.Values.Zip(ours.Values))
        {
            bool isClose = Math.Abs(found - right) / (1 + Math.Abs(right)) <= _kind.Probe.Tolerance;
            if (!isClose && !found.Equals(right))
            {
                return $"{Numbers.Format(found)} in place of {Numbers.Format(right)}";
            }
        }

        return null;
    }

    private (Assignment, TypedPoints, Row) ComputeProbe()
    {
        Frame allAxes = Frame.Of(_kind.Axes, _kind.Axes.Select(axis => axis.Name));
        var point = new PointList(allAxes, [_kind.Probe.Point], baseline: null);
        var setup = new SolverSetup(_kind, _kind.Probe.Settings);
        Bench bench = Bench.For(new Sweep(setup, point, Request.Of()), "coordinator");
        Work work = bench.Solver.FirstWork(_kind.Probe.Point);

        // A negative number marks the probe, and is never that of one of the ledger's leases.
        var lease = new LeaseId(-1 - Random.Shared.NextInt64());
        var assignment = new Assignment(lease, bench.Head.Identity, point.Typed.Hash, work, AfterLoss: false)
        {
            Sweep = _sweep,
        };
        Row answer = work.Compute(bench, new PlainHost()).Results[0];
        return (assignment, point.Typed, answer);
    }

    /// <summary>A worker that has answered the probe, and why it is refused, if it is.</summary>
    internal sealed record Finding(WorkerInfo Worker, string? Refusal);
}
