using IoCluster.Sweeps.Input;

namespace IoCluster.Cluster.Membership;

/// <summary>How a sweep takes in workers: its port, and the join file that tells them of it.</summary>
internal sealed class Reception : IDisposable
{
    private static readonly TimeSpan LookInterval = TimeSpan.FromSeconds(5);

    private readonly CancellationTokenSource _closed = new();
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

        _joinFile = joinFile;
        Listener = Listener.Bind(listen);
        HostPort WithPort(HostPort address) =>
            address.Port == 0 ? address with { Port = Listener.Bound.Port } : address;
        _addresses = advertise.Count == 0
            ? OwnAddresses.Of(listen, Listener.Bound)
            : [.. advertise.Select(WithPort)];
    }

    public Listener Listener { get; }

    private bool IsUsualFile => _joinFile == JoinFilePlace.Usual;

    /// <summary>Puts this coordinator in the join file, and starts to answer. A second call does nothing.</summary>
    /// <param name="isStandby">True for a standby that has found another coordinator at work.</param>
    /// <param name="say">Takes a message for the user.</param>
    public void Open(bool isStandby, Action<string> say)
    {
        if (_open)
        {
            return;
        }

        _open = true;
        if (isStandby)
        {
            WarnIfWorkersCannotFollow(say);
        }

        if (JoinFilePlace.Exposure(_joinFile) is { } exposure)
        {
            say($"warning: {exposure}");
        }

        ClusterKey key = JoinFile.Announce(_joinFile, _addresses).Key;
        Listener.Open(key, say);
        _ = StayListedAsync(key, say);
        string advice = IsUsualFile
            ? $"Copy {_joinFile} to the same place on each machine, and run there: iocluster worker"
            : $"Copy {_joinFile} to each machine, and run there: iocluster worker {Path.GetFileName(_joinFile)}";
        say($"listening for workers at {string.Join(", ", _addresses)}. {advice}");
    }

    public void Dispose()
    {
        _closed.Cancel();
        Listener.Dispose();
    }

    private void WarnIfWorkersCannotFollow(Action<string> say)
    {
        if (!File.Exists(_joinFile))
        {
            say($"warning: {_joinFile} is a new join file, so the running coordinator's workers cannot follow " +
                "this standby. Start it with a copy of their file as --join-file");
        }
        else if (IsUsualFile && JoinFile.Read(_joinFile).Addresses.All(_addresses.Contains))
        {
            say($"warning: {_joinFile} lists no other coordinator, so the workers of the running one may not have " +
                "its key. Start this standby with a copy of their file as --join-file");
        }
    }

    /// <summary>Later sweeps add their addresses to the file. If they push this one's out, it is put back.</summary>
    private async Task StayListedAsync(ClusterKey key, Action<string> say)
    {
        using var timer = new PeriodicTimer(LookInterval);
        using CancellationTokenRegistration ending = _closed.Token.Register(timer.Dispose);
        while (await timer.WaitForNextTickAsync())
        {
            try
            {
                JoinFile file = JoinFile.Read(_joinFile, key);
                if (file.Key.Certificate != key.Certificate)
                {
                    say($"warning: {_joinFile} now holds another key. Workers with that key can join once this " +
                        "sweep is stopped and started again");
                    return;
                }

                if (file.Addresses.Count == JoinFile.MaxAddresses && !file.Addresses.Contains(_addresses[0]))
                {
                    JoinFile.Announce(_joinFile, _addresses);
                }
            }
            catch (InputException)
            {
                // The file is out of reach or is being replaced. Workers go by what it said before.
            }
        }
    }
}
