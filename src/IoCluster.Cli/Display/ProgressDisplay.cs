using IoCluster.Sweeps.Scheduling;
using Spectre.Console;

namespace IoCluster.Cli.Display;

/// <summary>
/// A running sweep on standard error: a bar and the workers on a terminal, and a plain line now and then in a log.
/// </summary>
internal sealed class ProgressDisplay : IDisposable
{
    private const int BarLength = 24;
    private const int MostWorkersShown = 12;

    private readonly Lock _gate = new();
    private readonly LogPace _pace = new();
    private readonly Screen? _screen = Console.IsErrorRedirected ? null : Screen.Open();
    private bool _hasToldOfWaiting;

    public void Say(string message)
    {
        lock (_gate)
        {
            _screen?.Draw([]);
            Terminal.Say(message);
        }
    }

    public void Show(SweepStatus status)
    {
        lock (_gate)
        {
            if (!Terminal.IsUpToDate && status.State == SweepStatus.Running)
            {
                // Nobody is reading, and by the time that someone does this would be out of date.
                return;
            }

            if (_screen is null)
            {
                LogIfDue(status);
            }
            else
            {
                Draw(_screen, status);
            }
        }
    }

    /// <summary>Leaves the last bar on the screen.</summary>
    public void Dispose()
    {
        lock (_gate)
        {
            _screen?.Keep();
        }
    }

    private static void Draw(Screen screen, SweepStatus status)
    {
        string workers = status.Workers.Count > 1 ? $"\n{StatusText.Workers(status, MostWorkersShown)}" : "";
        string text = $"{screen.Bar(status.Progress)} {StatusText.Progress(status)}{workers}";
        screen.Draw(Terminal.Harmless(text).Split('\n'));
    }

    private void LogIfDue(SweepStatus status)
    {
        bool beginsToWait = status.Waiting is not null && !_hasToldOfWaiting;
        if (!_pace.IsDue && !beginsToWait)
        {
            return;
        }

        _pace.Postpone();
        _hasToldOfWaiting |= beginsToWait;
        int workers = status.Workers.Count(worker => worker.Connected);
        string ofWorkers = workers > 1 ? $", {Phrases.Count(workers, "worker")}" : "";
        Terminal.Say(StatusText.Progress(status) + ofWorkers);
    }

    /// <summary>
    /// The last lines of the terminal, redrawn in place. The cursor is never hidden, since a kill would leave it so.
    /// </summary>
    private sealed class Screen(IAnsiConsole console)
    {
        private int _drawn;

        public static Screen? Open()
        {
            var output = new AnsiConsoleOutput(Console.Error);
            IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings { Out = output });
            return console.Profile.Capabilities.Ansi ? new Screen(console) : null;
        }

        public string Bar(double fraction)
        {
            (char full, char empty) = console.Profile.Capabilities.Unicode ? ('█', '░') : ('#', '.');
            return new string(full, (int)(BarLength * fraction)).PadRight(BarLength, empty);
        }

        public void Draw(string[] lines) => Terminal.Post(() =>
        {
            // Up to the first line drawn, and erase from there to the end of the screen.
            string erase = _drawn > 0 ? $"\e[{_drawn}F\e[J" : "";
            int room = Math.Max(1, console.Profile.Height - 1);
            string[] shown = [.. lines.Take(room).Select(line => Fit(line) + "\n")];
            console.Profile.Out.Writer.Write(erase + string.Concat(shown));
            _drawn = shown.Length;
        });

        public void Keep() => Terminal.Post(() => _drawn = 0);

        private string Fit(string line)
        {
            int width = Math.Max(1, console.Profile.Width - 1);
            line = line[..Math.Min(line.Length, width)];
            while (line.GetCellWidth() > width)
            {
                line = line[..^1];
            }

            return line;
        }
    }
}
