namespace IoCluster.Cluster.Journals;

/// <summary>Tidies away a temporary folder whose files are needed for as long as the process lives.</summary>
internal static class TemporaryFolder
{
    public static void DeleteAtExit(DirectoryInfo folder) => AppDomain.CurrentDomain.ProcessExit += (_, _) =>
    {
        try
        {
            folder.Delete(recursive: true);
        }
        catch (IOException)
        {
            // It is in the system's folder for such files, which is tidied in time.
        }
    };
}
