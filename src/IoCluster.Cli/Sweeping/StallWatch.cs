using IoCluster.Cluster;
using IoCluster.Cluster.Journals;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Sweeping;

/// <summary>Speaks for a run whose disk or database has stalled, and hears a signal in its place.</summary>
internal static class StallWatch
{
    /// <summary>Does the work, and waits for it through any stall.</summary>
    /// <exception cref="OperationCanceledException">
    /// It was cancelled during a stall. The work is left as it is, which loses no more than a kill does.
    /// </exception>
    public static async Task<T> RunAsync<T>(
        Func<Task<T>> begin, Stalls stalls, SweepFolder folder, Action<string> say, CancellationToken cancellation)
    {
        // The work blocks at first, while Akka's start needs the pool's threads.
        Task<T> work = ActorSystems.OnOwnThread(begin).Unwrap();
        bool wasStalled = false;
        while (await Task.WhenAny(work, Task.Delay(Stalls.Interval, CancellationToken.None)) != work)
        {
            bool isStalled = stalls.Look();
            if (isStalled != wasStalled)
            {
                say(isStalled
                    ? $"the disk or database of {folder.Path} has stalled for some seconds; waiting for it"
                    : "the stall is over");
                wasStalled = isStalled;
            }

            if (isStalled)
            {
                cancellation.ThrowIfCancellationRequested();
            }
        }

        return await work;
    }
}
