namespace IoCluster.Physics.Collocation;

/// <summary>Reads C(t) off the panels, each of which is made fine enough for that.</summary>
internal sealed unsafe class CurveTracer
{
    /// <summary>Where C swings for ever, a curve at times of the solver's choice ends after this many panels.</summary>
    private const int MaxChosenPanels = 512;

    private const int TimesPerPanel = 8;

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
        _tolerance = Math.Min(options.Tolerance, 1e-6);
        march.Start(equation, new Accuracy(_tolerance, Floor: _tolerance * (1 - equation.Plateau) * 1e-6), pulse);
    }

    /// <summary>C at each of the times, in their order.</summary>
    public Correlation[] At(IReadOnlyList<double> times)
    {
        var curve = new Correlation[times.Count];
        double settled = _tolerance * (1 - _equation.Plateau) * 1e-4;
        foreach (int i in Enumerable.Range(0, times.Count).OrderBy(i => times[i]))
        {
            double time = times[i];
            bool inRange = time >= 0 && time <= _timeLimit;
            while (inRange && time > _march.Time && !IsSettled && Step(settled))
            {
            }

            curve[i] = Reached(time, inRange);
        }

        return curve;
    }

    /// <summary>C at times that draw a smooth line on a logarithmic axis, until 99.99% of its decay is over.</summary>
    public List<Correlation> Whole()
    {
        var curve = new List<Correlation>();
        double settled = 1e-4 * (1 - _equation.Plateau);
        bool GoesOn() => _march.Time < _timeLimit && !IsSettled;
        for (int panels = 0; panels < MaxChosenPanels && GoesOn() && Step(settled); panels++)
        {
            // The first panel reaches back to t = 0, so it gets seven octaves.
            double start = _panel->Start;
            double width = _panel->Width;
            IEnumerable<double> times = panels == 0
                ? Enumerable.Range(-28, 29).Select(step => width * Math.Pow(2, step / 4.0))
                : Enumerable.Range(1, TimesPerPanel).Select(step => start + (width * step / TimesPerPanel));
            curve.AddRange(times.Select(time => Math.Min(time, _timeLimit)).Distinct().Select(Read));
        }

        return curve;
    }

    /// <summary>C at a time towards which the march has gone as far as it can. It is NaN where unknown.</summary>
    private Correlation Reached(double time, bool inRange)
    {
        if (time == 0)
        {
            return new Correlation(0, 1, 0, 0);
        }

        if (inRange && time <= _march.Time)
        {
            return Read(time);
        }

        return inRange && IsSettled
            ? new Correlation(time, _equation.Plateau, 0, 0)
            : new Correlation(time, double.NaN, double.NaN, double.NaN);
    }

    private bool IsSettled => _panel != null && _panel->IsWellAfter(_loudUntil);

    private double TailAllowed => _tolerance * (1 - _equation.Plateau) / Accuracy.ErrorPerTail;

    /// <summary>Goes on by one panel. False at the work limit.</summary>
    private bool Step(double settled)
    {
        Panel* panel;
        while ((panel = _march.Try()) != null && panel->Tail > TailAllowed)
        {
            _march.Halve(panel);
        }

        if (panel == null)
        {
            return false;
        }

        _march.Accept(panel, TailAllowed);
        _panel = panel;
        if (panel->Envelope(_equation.Plateau - _equation.Shift) > Math.Max(settled, 10 * panel->Noise))
        {
            _loudUntil = panel->End;
        }

        return true;
    }

    private Correlation Read(double time)
    {
        double x = _panel->Place(time);
        return new Correlation(
            time, _equation.Shift + _panel->G.E11.Series.At(x), _panel->G.E12.Series.At(x), _panel->G.E21.Series.At(x));
    }
}
