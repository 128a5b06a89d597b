namespace IoCluster.Physics.Quench.LongSteps;

/// <summary>All that the equations of a new row depend on.</summary>
/// <param name="Frames">From t = 0 on. The last is that of the step, and its newest row is the unknown one.</param>
/// <param name="Sharper">The step's frame with one more row behind it, which interpolates more closely.</param>
internal sealed record OpenStep(Frame[] Frames, Frame Sharper)
{
    public Frame Frame => Frames[^1];
}

/// <summary>
/// One solution in steps that grow with t. Each step adds a row by the backward difference formula, which is stable
/// however long the step is. The row's equations are solved all at once by Newton's method.
/// </summary>
internal sealed class LongSolution
{
    /// <summary>The order of the formula. The next one is unstable for the damped oscillations that γ brings.</summary>
    public const int Order = 3;

    /// <summary>
    /// Only a step's own frame must have that low degree. Earlier times are interpolated through this many rows, which
    /// are those of a fine stride and its start.
    /// </summary>
    private const int KeptRows = 7;

    /// <summary>If Newton's method has not settled after so many corrections, the stride is made shorter.</summary>
    private const int MostIterations = 14;

    /// <summary>
    /// Old derivatives are kept for as long as each correction is at most this share of the one before.
    /// </summary>
    private const double SlowConvergence = 0.4;

    /// <summary>
    /// If a mesh has too many cells, the allowed tail is raised by this factor, at most so many times.
    /// </summary>
    private const double Coarsening = 2;
    private const int MostCoarsenings = 6;

    private readonly QuenchEquations _equations;
    private readonly RowEquations _rowEquations;
    private List<Frame> _frames;
    private bool _isLinearised;

    public LongSolution(QuenchEquations equations)
    {
        _equations = equations;
        _rowEquations = new RowEquations(equations);

        // At t = 0 there is one cell of no length, with C = 1 and G = A at all of its nodes.
        var start = new Pair(Matrix2.Identity, Matrix2.Mobility(equations.Protocol.At(0).Gamma));
        var row = new Row(time: 0, [.. Enumerable.Repeat(start, Radau.Degree + 1)]);
        var mesh = new LagMesh(Time: 0, [new Edge(Lag: 0, Speed: 0), new Edge(Lag: 0, Speed: 1)]);
        _frames = [new Frame(mesh, start: 0, [row])];
    }

    public Frame Newest => _frames[^1];

    /// <summary>
    /// The newest frame on the mesh that the next steps need, or null if that has far too many cells.
    /// </summary>
    /// <param name="corner">The time of the last corner of the protocol up to now.</param>
    /// <param name="allowedTail">How rough a row may be on a cell.</param>
    /// <param name="mostCells">The most cells that there is memory for.</param>
    public Frame? Remeshed(double corner, double allowedTail, int mostCells)
    {
        if (Newest.End == corner)
        {
            return corner == 0 ? Newest : Remeshing.AtCorner(Newest);
        }

        for (int coarsenings = 0; coarsenings <= MostCoarsenings; coarsenings++)
        {
            Frame? frame = new Remeshing(_equations, Newest, allowedTail).Adapt(mostCells);
            if (frame is not null)
            {
                return frame;
            }

            allowedTail *= Coarsening;
        }

        return null;
    }

    /// <summary>The frame of the steps to these times, or null if one did not converge. It is not yet kept.</summary>
    public Frame? TakeSteps(Frame from, double[] times, double settled, LinearSystem jacobian, Action? pulse)
    {
        double start = from.End;
        _isLinearised = false;
        foreach (double time in times)
        {
            // The first guess of the new row continues the polynomial through the rows before it.
            Row row = from.Latest(Order + 2).RowAt(time);
            var sharper = new Frame(from.Mesh, from.End, [.. from.Rows.TakeLast(Order + 1), row]);
            Frame own = sharper.Latest(Order + 1);

            // The steps that this stride has already taken are not among the kept frames yet.
            bool isFirstStep = from.End <= start;
            Frame[] frames = isFirstStep ? [.. _frames, own] : [.. _frames, from, own];
            if (!Solve(new OpenStep(frames, sharper), settled, jacobian, pulse))
            {
                return null;
            }

            from = new Frame(from.Mesh, start, [.. from.Rows.TakeLast(KeptRows - 1), row]);
        }

        return from;
    }

    public void Keep(Frame frame) => _frames.Add(frame);

    public void Write(BinaryWriter writer) =>
        writer.WriteList(_frames, frame => frame.Write(writer, _equations.Copies));

    public void Read(BinaryReader reader) => _frames = reader.ReadList(from => Frame.Read(from, _equations.Copies));

    /// <summary>Corrects the step's row by Newton's method, and returns whether it settles.</summary>
    private bool Solve(OpenStep step, double settled, LinearSystem jacobian, Action? pulse)
    {
        double[] correction = new double[RowEquations.Count(_equations.Copies, step.Frame.Mesh.Cells)];
        double before = double.PositiveInfinity;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            if (!_isLinearised)
            {
                _rowEquations.Linearise(step, jacobian, pulse);
                jacobian.Factor(pulse);
                before = double.PositiveInfinity;
            }

            _rowEquations.Residuals(step, correction, pulse);
            jacobian.Solve(correction);
            double size = _rowEquations.Correct(step.Frame, correction);

            // What is left after a correction is about its size times its ratio to the one before.
            double ratio = double.IsFinite(before) ? size / before : 1;
            bool isSettled = size * Math.Min(1, 2 * ratio) <= settled;
            _isLinearised = isSettled || size <= SlowConvergence * before;
            if (isSettled)
            {
                return true;
            }

            // C is at most 1, so a correction of that size has lost the solution.
            if (!(size < 1))
            {
                return false;
            }

            before = size;
        }

        return false;
    }
}
