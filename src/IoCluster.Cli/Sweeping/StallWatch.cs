using IoCluster.Cluster;
using IoCluster.Cluster.Journals;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Sweeping;

/// <summary>Tells the user when a sweep's disk or database has stalled, and lets a signal end the wait.</summary>
internal static class StallWatch
{
    /// <summary>Does the work, and waits for it through any stall.</summary>
    /// <exception cref="OperationCanceledException">
    /// It was cancelled during a stall. The work is left as it is, which loses no more than a kill does.
    /// </exception>
    public static async Task<T> RunAsync<T>(
        Func<Task<T>> begin, Stalls stalls, SweepFolder folder, Action<string> say, CancellationToken cancellation)
    {
        // The work gets its own thread, since it blocks at first, while Akka needs the pool's threads to start.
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
