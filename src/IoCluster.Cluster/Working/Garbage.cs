namespace IoCluster.Cluster.Working;

/// <summary>Memory that a process no longer uses, but which the collector would keep for later.</summary>
internal static class Garbage
{
    /// <summary>Gives all of it back to the system. This stops every thread for some milliseconds.</summary>
    public static void GiveBack()
    {
        // Native memory, such as a picture's, is freed by finalizers, which run only after a collection.
        GC.Collect();
        GC.WaitForPendingFinalizers();
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }
}
