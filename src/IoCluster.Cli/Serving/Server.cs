using System.Buffers;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using IoCluster.Cli.Parsing;
using IoCluster.Cluster.Working;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Cli.Serving;

/// <summary>Answers the requests of <c>iocluster serve</c>. docs/python.md describes them.</summary>
internal sealed class Server(Catalog catalog, Stream output, CancellationToken cancellation)
{
    private const string TimesKey = "at";

    /// <summary>An answer of so many bytes takes far longer than collecting the garbage after it.</summary>
    private const int LongAnswer = 8 << 20;

    private static readonly string[] MachineKeys = [.. MachineOptions.Options().Select(option => option.Name[2..])];

    private readonly string[] _solveKeys =
        [Catalog.ModelKey, Catalog.MethodKey, .. catalog.ParameterNames, .. MachineKeys];

    /// <summary>It is read once, since asking the system for its memory takes longer than a point.</summary>
    private readonly MachineOptions _wholeMachine = MachineOptions.Read(Request.Of());

    private readonly Selector _selector = new(catalog);
    private int _lastAnswerLength;

    /// <summary>Answers one line, or returns the command line that this process is to go on as.</summary>
    public string[]? Answer(string line)
    {
        // A caller whose server has died can tell by this blank whether the request had been taken up.
        output.Write(" "u8);
        bool becomesCommand = false;
        try
        {
            using JsonDocument document = Question.Parse(line);
            var question = new Question(document.RootElement);
            switch (question.Command)
            {
                case "solve":
                    Solve(question, withCurves: false);
                    break;
                case "curves":
                    Solve(question, withCurves: true);
                    break;
                case "run":
                    // From here on the process behaves as that command does, in its errors too.
                    becomesCommand = true;
                    return question.Arguments();
                default:
                    throw new InputException(
                        $"{Numbers.Quote(question.Command)} is not a command. Choose from solve, curves, run");
            }
        }
        catch (Exception error) when (!becomesCommand && !cancellation.IsCancellationRequested)
        {
            SendError(error.GetBaseException());
        }

        // An idle server collects no garbage, and would keep gigabytes for as long as a notebook is open.
        if (_lastAnswerLength >= LongAnswer)
        {
            Garbage.GiveBack();
        }

        return null;
    }

    private void Solve(Question question, bool withCurves)
    {
        string[] keys = withCurves ? [.. _solveKeys, TimesKey, WaitingTime.Key] : _solveKeys;
        (Request values, List<ArrayOption> arrays) = question.Options(keys);
        ArrayOption? listedTimes = arrays.Find(array => array.Key == TimesKey);
        Selection selection = _selector.Select(values, arrays.FindAll(array => array != listedTimes));
        Sweep sweep = selection.Sweep;
        Solver solver = selection.Solver;
        double[]? times = listedTimes is null ? Outputs.Times(values[TimesKey], solver) : TimesOf(listedTimes, solver);
        double waitingTime = WaitingTime.Read(values[WaitingTime.Key], solver);
        bool limitsMachine = MachineKeys.Any(key => values[key] is not null);
        MachineOptions machine = limitsMachine ? MachineOptions.Read(values) : _wholeMachine;

        var results = new PlainSweep(selection, machine, cancellation);
        Field[] fields = SweepViews.ResultFields(sweep.Points.Columns, solver.Columns);
        Cell[] LineOf(WantedRow row) => SweepViews.ResultLine(row.Coordinates, results.ResultOf(row));
        ColumnJson[] rows = ColumnJson.AllOf(fields, Array.ConvertAll(selection.Rows, LineOf));
        ColumnJson[]? curves = withCurves ? Curves(selection, results, times, waitingTime) : null;
        var answer =
            new AnswerJson(rows, curves, AboutJson.Of(sweep.Setup), [.. sweep.WhatWasRead], solver.Caveat?.Fault);
        Send(answer, Answers.Default.AnswerJson);
    }

    /// <summary>The curves of all rows, one below the other. Each line begins with the number of its row.</summary>
    private static ColumnJson[] Curves(Selection selection, PlainSweep results, double[]? times, double waitingTime)
    {
        long lineCount = 0;
        Cell[][] LinesOf(Solver solver, int row)
        {
            Solution solution = results.SolutionOf(selection.Rows[row], waitingTime);
            bool hasNone = solution.Row.Status is Status.Failed or Status.Unstable;
            IReadOnlyList<double[]> lines = hasNone ? [] : solver.Curves(solution, times);
            Selection.CheckSize(Interlocked.Add(ref lineCount, lines.Count));
            return [.. lines.Select(line => (Cell[])[row, .. line])];
        }

        Cell[][][] linesByRow = results.Map(selection.Rows.Length, LinesOf);
        IEnumerable<Field> ofCurves = selection.Solver.CurveColumns.Select(name => new Field(name));
        Field[] fields = [new("row", FieldKind.Whole), .. ofCurves];
        return ColumnJson.AllOf(fields, [.. linesByRow.SelectMany(lines => lines)]);
    }

    /// <summary>The times are read one by one, since an axis would drop a time that is repeated.</summary>
    private static double[] TimesOf(ArrayOption listed, Solver solver)
    {
        IEnumerable<Entry> entries =
            listed.Elements.DefaultIfEmpty("").Select(text => new Entry(TimesKey, text, "--at"));
        return [.. entries.SelectMany(entry => Outputs.Times(entry, solver) ?? [])];
    }

    private void SendError(Exception error)
    {
        bool isBadInput = error is InputException;
        string message = isBadInput ? error.Message : $"a fault in iocluster itself. {error}";
        ExitCode code = isBadInput ? ExitCode.BadInput : ExitCode.CouldNotGoOn;
        Send(new ErrorJson(message, (int)code), Answers.Default.ErrorJson);
    }

    /// <summary>An answer is complete before any of it is written, so that an error can still take its place.</summary>
    private void Send<T>(T answer, JsonTypeInfo<T> layout)
    {
        var line = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(line))
        {
            JsonSerializer.Serialize(json, answer, layout);
        }

        line.Write("\n"u8);
        output.Write(line.WrittenSpan);
        _lastAnswerLength = line.WrittenCount;
    }
}
