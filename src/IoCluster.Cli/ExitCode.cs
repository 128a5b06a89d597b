namespace IoCluster.Cli;

/// <summary>The program's exit codes, which scripts rely on.</summary>
internal enum ExitCode
{
    Done = 0,
    CouldNotGoOn = 1,
    BadInput = 2,
    SomePointsFailed = 3,
    Interrupted = 130,
    Terminated = 143,
}
