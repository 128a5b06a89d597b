using System.Diagnostics;
using IoCluster.Cluster.Protocol;
using IoCluster.Sweeps.Scheduling;

namespace IoCluster.Cluster.Working;

/// <summary>The blocks that a worker keeps until they are acknowledged, in the order in which it made them.</summary>
internal sealed class Outbox
{
    /// <summary>A sweep that is away for longer was taken out of its queue, and will not ask for its blocks.</summary>
    private static readonly TimeSpan KeepOrphans = TimeSpan.FromMinutes(10);

    private readonly SortedDictionary<long, Kept> _kept = [];
    private long _count;

    public SentBlock[] All => [.. _kept.Values.Select(kept => kept.SentBlock)];

    public SentBlock Add(Report report, ReadOnlyMemory<byte> block)
    {
        _count++;
        var sent = new SentBlock(report, _count, block);
        _kept[sent.Number] = new Kept(sent);
        return sent;
    }

    public void Remove(long number) => _kept.Remove(number);

    /// <summary>Drops the blocks of sweeps that the hub has not named for a long time.</summary>
    public void DropOrphans(IReadOnlyList<Standing> running)
    {
        foreach ((long number, Kept kept) in _kept.ToList())
        {
            bool isWanted = running.Any(standing => standing.Sweep == kept.SentBlock.Report.Sweep);
            if (isWanted)
            {
                kept.SinceOrphaned = null;
                continue;
            }

            kept.SinceOrphaned ??= Stopwatch.StartNew();
            if (kept.SinceOrphaned.Elapsed > KeepOrphans)
            {
                Remove(number);
            }
        }
    }

    private sealed class Kept(SentBlock sent)
    {
        public SentBlock SentBlock => sent;

        public Stopwatch? SinceOrphaned { get; set; }
    }
}
