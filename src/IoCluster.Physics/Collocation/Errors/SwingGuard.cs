using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// A limit on the width of panels, so that they keep the <see cref="Swing"/>. The default is no limit.
/// </summary>
/// <param name="Width">The widest panel.</param>
/// <param name="Until">The time from which they may be wider.</param>
internal readonly record struct SwingGuard(double Width, double Until)
{
    /// <summary>The limit lasts this much longer than a blurred reading, whose time is a little off.</summary>
    private const double Beyond = 1.01;

    /// <summary>Whether panels of this width get that far within the work limit.</summary>
    public bool IsAffordable(in ReducedEquation equation) => Until < March.IndexLimit(equation) * Width;

    [MethodImpl(AggressiveInlining)]
    public bool Forbids(double width, double time) => time < Until && width > Width;

    /// <summary>The next limit to try, when this one has left a reading blurred at this time.</summary>
    public SwingGuard Tightened(in ReducedEquation equation, double blurredAt)
    {
        if (blurredAt <= Until)
        {
            return this with { Width = Width / 2 };
        }

        // Twice the first length is up to 4 radians of the swing. Panels of 8 radians lose most of it in the long run.
        return new SwingGuard(2 * equation.FirstLength, Beyond * blurredAt);
    }
}
