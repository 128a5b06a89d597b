using System.Diagnostics;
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
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Screen? _screen = Console.IsErrorRedirected ? null : Screen.Open();
    private TimeSpan _nextLine = TimeSpan.FromSeconds(5);
    private string? _waiting;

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

            if (_screen is not null)
            {
                string workers = status.Workers.Count > 1 ? $"\n{StatusText.Workers(status, MostWorkersShown)}" : "";
                string text = $"{_screen.Bar(status.Progress)} {StatusText.Progress(status)}{workers}";
                _screen.Draw(Terminal.Harmless(text).Split('\n'));
            }
            else if (_clock.Elapsed >= _nextLine || (status.Waiting is not null && _waiting is null))
            {
                // The lines thin out, so that a week's log stays short.
                _nextLine = _clock.Elapsed + TimeSpan.FromSeconds(Math.Clamp(_clock.Elapsed.TotalSeconds / 10, 5, 600));
                _waiting ??= status.Waiting;
                int workers = status.Workers.Count(worker => worker.Connected);
                string ofWorkers = workers > 1 ? $", {Phrases.Count(workers, "worker")}" : "";
                Terminal.Say(StatusText.Progress(status) + ofWorkers);
            }
        }
    }

    /// <summary>Leaves the last picture on the screen.</summary>
    public void Dispose()
    {
        lock (_gate)
        {
            _screen?.Keep();
        }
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
            lines = [.. lines.Take(Math.Max(1, console.Profile.Height - 1))];
            console.Profile.Out.Writer.Write(erase + string.Concat(lines.Select(line => Fit(line) + "\n")));
            _drawn = lines.Length;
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
