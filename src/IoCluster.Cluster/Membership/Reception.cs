using IoCluster.Sweeps.Input;

namespace IoCluster.Cluster.Membership;

/// <summary>How a sweep takes in workers: its port, and the join file that tells them of it.</summary>
internal sealed class Reception : IDisposable
{
    private readonly string _joinFile;
    private readonly IReadOnlyList<HostPort> _addresses;
    private bool _open;

    /// <summary>Takes the port and checks the join file, but changes nothing on disk.</summary>
    /// <param name="listen">Where to listen.</param>
    /// <param name="advertise">Where workers are to dial, or none to find out. Port 0 stands for the real one.</param>
    /// <param name="joinFile">The join file, which need not exist.</param>
    /// <exception cref="InputException">Either cannot be used.</exception>
    public Reception(HostPort listen, IReadOnlyList<HostPort> advertise, string joinFile)
    {
        if (Path.Exists(joinFile))
        {
            JoinFile.Read(joinFile);
        }

        (_joinFile, Listener) = (joinFile, Listener.Bind(listen));
        _addresses = advertise.Count == 0
            ? OwnAddresses.Of(listen, Listener.Bound)
            : [.. advertise.Select(address => address.Port == 0 ? address with { Port = Listener.Bound.Port } : address)];
    }

    public Listener Listener { get; }

    /// <summary>Puts this coordinator in the join file, and starts to answer. A second call does nothing.</summary>
    /// <param name="standing">True for a standby that has found another coordinator at work.</param>
    /// <param name="say">Takes a message for the user.</param>
    public void Open(bool standing, Action<string> say)
    {
        if (_open)
        {
            return;
        }

        _open = true;
        if (standing && !File.Exists(_joinFile))
        {
            say($"warning: {_joinFile} is a new join file, so the running coordinator's workers cannot follow this standby. " +
                "Start it with a copy of their file as --join-file");
        }

        if (JoinFile.Exposure(_joinFile) is { } exposure)
        {
            say($"warning: {exposure}");
        }

        Listener.Open(JoinFile.Announce(_joinFile, _addresses).Key, say);
        say($"listening for workers at {string.Join(", ", _addresses)}. " +
            $"Copy {_joinFile} to each machine, and run there: iocluster worker {Path.GetFileName(_joinFile)}");
    }

    public void Dispose() => Listener.Dispose();
}
