namespace IoCluster.Physics.Collocation;

/// <summary>Reads C(t) off the panels, each of which is made fine enough for that.</summary>
internal sealed unsafe class CurveTracer
{
    /// <summary>Where C swings for ever, a curve at times of the solver's choice ends after this many panels.</summary>
    private const int MaxChosenPanels = 512;

    private const int TimesPerPanel = 8;

    /// <summary>The first panel reaches back to t = 0, so a logarithmic axis needs several octaves of it.</summary>
    private const int OctavesOfFirstPanel = 7;

    private const int TimesPerOctave = 4;

    private readonly March _march;
    private readonly ReducedEquation _equation;
    private readonly double _tolerance;
    private readonly double _timeLimit;
    private Panel* _panel;

    /// <summary>The end of the last panel on which C was not yet at its limit.</summary>
    private double _loudUntil;

    public CurveTracer(March march, in ReducedEquation equation, PSpinOptions options, Action? pulse)
    {
        _march = march;
        _equation = equation;
        _timeLimit = options.TimeLimit;
        _tolerance = Math.Min(options.Tolerance, Relaxation.Loosest);

        // The curves need only an absolute error, so the panels need not resolve what is far below it.
        march.Start(equation, new Accuracy(_tolerance, Floor: ErrorAllowed * 1e-6), pulse);
    }

    /// <summary>The absolute error allowed in C: the tolerance, as a share of the whole decay.</summary>
    private double ErrorAllowed => _tolerance * (1 - _equation.Plateau);

    private double TailAllowed => ErrorAllowed / Accuracy.ErrorPerTail;

    /// <summary>Whether C has come to its limit and stayed there.</summary>
    private bool IsSettled => _panel != null && _panel->IsWellAfter(_loudUntil);

    /// <summary>C at each of the times, in their order.</summary>
    public Correlation[] At(IReadOnlyList<double> times)
    {
        var curve = new Correlation[times.Count];

        // Once C is this near its limit, the limit stands for it at all later times.
        double settled = ErrorAllowed * 1e-4;
        foreach (int i in Enumerable.Range(0, times.Count).OrderBy(i => times[i]))
        {
            double time = times[i];
            bool inRange = time >= 0 && time <= _timeLimit;
            if (inRange)
            {
                MarchTo(time, settled);
            }

            curve[i] = inRange ? Reached(time) : Unknown(time);
        }

        return curve;
    }

    /// <summary>C at times that draw a smooth line on a logarithmic axis, until 99.99% of its decay is over.</summary>
    public List<Correlation> Whole()
    {
        var curve = new List<Correlation>();
        double settled = 1e-4 * (1 - _equation.Plateau);
        for (int panels = 0; panels < MaxChosenPanels; panels++)
        {
            bool isOver = _march.Time >= _timeLimit || IsSettled;
            if (isOver || !Step(settled))
            {
                break;
            }

            IEnumerable<double> times = panels == 0 ? GeometricTimes(_panel->Width) : EvenTimes(_panel);
            curve.AddRange(times.Select(time => Math.Min(time, _timeLimit)).Distinct().Select(Read));
        }

        return curve;
    }

    private static Correlation Unknown(double time) => new(time, double.NaN, double.NaN, double.NaN);

    private static IEnumerable<double> GeometricTimes(double end)
    {
        const int Steps = OctavesOfFirstPanel * TimesPerOctave;
        return Enumerable.Range(-Steps, Steps + 1).Select(step => end * Math.Pow(2, (double)step / TimesPerOctave));
    }

    private static IEnumerable<double> EvenTimes(Panel* panel)
    {
        double start = panel->Start;
        double width = panel->Width;
        return Enumerable.Range(1, TimesPerPanel).Select(step => start + (width * step / TimesPerPanel));
    }

    /// <summary>Goes on until it has reached the time, C has settled, or the work limit has come.</summary>
    private void MarchTo(double time, double settled)
    {
        while (time > _march.Time && !IsSettled)
        {
            if (!Step(settled))
            {
                return;
            }
        }
    }

    /// <summary>C at a time towards which the march has gone as far as it can.</summary>
    private Correlation Reached(double time)
    {
        if (time == 0)
        {
            return new Correlation(0, 1, 0, 0);
        }

        if (time <= _march.Time)
        {
            return Read(time);
        }

        return IsSettled ? new Correlation(time, _equation.Plateau, 0, 0) : Unknown(time);
    }

    /// <summary>Goes on by one panel. False at the work limit.</summary>
    private bool Step(double settled)
    {
        Panel* panel = _march.Try();
        while (panel != null && panel->Tail > TailAllowed)
        {
            _march.Halve(panel);
            panel = _march.Try();
        }

        if (panel == null)
        {
            return false;
        }

        _march.Accept(panel, TailAllowed);
        _panel = panel;
        double fromLimit = panel->Envelope(_equation.Plateau - _equation.Shift);
        if (fromLimit > Math.Max(settled, 10 * panel->Noise))
        {
            _loudUntil = panel->End;
        }

        return true;
    }

    private Correlation Read(double time)
    {
        double x = _panel->Place(time);
        double c11 = _equation.Shift + _panel->G.E11.Series.At(x);
        return new Correlation(time, c11, _panel->G.E12.Series.At(x), _panel->G.E21.Series.At(x));
    }
}
