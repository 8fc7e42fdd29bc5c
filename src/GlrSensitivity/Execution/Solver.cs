using System.Runtime.CompilerServices;
using GlrSensitivity.Graphs;
using GlrSensitivity.Kernels;

namespace GlrSensitivity.Execution;

/// <summary>
/// Solves a <see cref="Slice"/> for every sample of a block at once. A sample stops moving when it has converged, so
/// its answer does not depend on its neighbours. The unknown is a normal score, so tolerances have no units.
/// </summary>
internal static unsafe class Solver
{
    public const int ScratchColumns = 4;

    private const int MostSteps = 200;
    private const double ScanStep = 0.4;
    private const double ScanOffset = 1e-5;
    private const double TurnTolerance = 1e-6;

    /// <summary>A Newton step this short leaves an error of about its square.</summary>
    private const double FinalStep = 3e-7;

    private const double NarrowestBracket = 1e-13;

    /// <summary>How far to look for the other end of a bracket.</summary>
    private const double Stride = 3;

    /// <summary>Stands for the steps before the first: longer than any real one.</summary>
    private const double NoStep = 100;

    /// <summary>Newton's method inside a bracket, bisecting when a step leaves it or fails to halve.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Root(
        Machine slice, Operand target, Operand direction, Operand low, Operand high, double* z, double* scratch, int length)
    {
        // An end of the bracket is infinite until a value has been seen on that side. A zero last step marks the end.
        double* below = scratch, above = scratch + length;
        double* last = scratch + (2 * length), before = scratch + (3 * length);
        for (int i = 0; i < length; i++)
        {
            (below[i], above[i]) = (double.NegativeInfinity, double.PositiveInfinity);
            (last[i], before[i]) = (NoStep, NoStep);
            z[i] = Math.Min(Math.Max(0, low[i]), high[i]);
        }

        slice.Bind(0, new Operand(z, 1));
        for (int step = 0, open = length; open > 0 && step < MostSteps; step++)
        {
            slice.Run(length);
            (Operand value, Operand slope) = (slice.Result(0), slice.Result(1));
            for (int i = 0; i < length; i++)
            {
                if (last[i] == 0)
                {
                    continue;
                }

                double x = z[i];
                double miss = value[i] - target[i];
                double from = low[i], to = high[i];
                bool under = direction[i] * miss <= 0;
                double left = under ? x : below[i];
                double right = under ? above[i] : x;
                (below[i], above[i]) = (left, right);

                double next = x - (miss / slope[i]);
                double move = Math.Abs(next - x);
                if (double.IsNaN(miss))
                {
                    (next, move) = (miss, 0);
                }
                else if (under ? x >= to : x <= from)
                {
                    (next, move) = (under ? double.PositiveInfinity : double.NegativeInfinity, 0);
                }
                else if (move < FinalStep && next >= left && next <= right && move < 0.1 * last[i] && double.IsFinite(slope[i]))
                {
                    move = 0;
                }
                else if (!(next > left && next < right && next >= from && next <= to && move > 0 && move < 0.5 * before[i]))
                {
                    next = WidenOrBisect(x, left, right, from, to);
                    move = right - left < NarrowestBracket ? 0 : Math.Abs(next - x);
                }

                z[i] = next;
                (before[i], last[i]) = (last[i], move);
                open -= move == 0 ? 1 : 0;
            }
        }
    }

    /// <summary>Scans for a change in the slope's sign, then bisects. Two turns within one step of the scan go unseen.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Turn(Machine slice, Operand from, double* turn, double* scratch, int length)
    {
        double* z = scratch, below = scratch + length, sign = scratch + (2 * length), done = scratch + (3 * length);
        int open = 0;
        for (int i = 0; i < length; i++)
        {
            (below[i], turn[i]) = (from[i], double.PositiveInfinity);
            sign[i] = 0;
            z[i] = Math.Min(below[i] + ScanOffset, Slice.Reach);
            bool inReach = below[i] < Slice.Reach;
            done[i] = inReach ? 0 : 1;
            open += inReach ? 1 : 0;
        }

        slice.Bind(0, new Operand(z, 1));
        for (int step = 0; open > 0 && step < MostSteps; step++)
        {
            slice.Run(length);
            Operand slope = slice.Result(1);
            for (int i = 0; i < length; i++)
            {
                if (done[i] != 0)
                {
                    continue;
                }

                double here = Sign(slope[i]);
                sign[i] = sign[i] == 0 ? here : sign[i];
                if (here * sign[i] < 0)
                {
                    turn[i] = z[i];
                }
                else
                {
                    below[i] = z[i];
                }

                z[i] = double.IsInfinity(turn[i]) ? Math.Min(z[i] + ScanStep, Slice.Reach) : 0.5 * (below[i] + turn[i]);
                if (below[i] >= Slice.Reach || turn[i] - below[i] < TurnTolerance)
                {
                    done[i] = 1;
                    open--;
                }
            }
        }

        for (int i = 0; i < length; i++)
        {
            turn[i] = Math.Min(turn[i], Slice.Reach);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double WidenOrBisect(double x, double left, double right, double from, double to)
    {
        if (double.IsInfinity(right))
        {
            return Math.Min(to, x + Stride);
        }

        return double.IsInfinity(left) ? Math.Max(from, x - Stride) : 0.5 * (left + right);
    }

    /// <summary>Zero for NaN, at which <see cref="Math.Sign(double)"/> throws.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Sign(double x) => (x > 0 ? 1 : 0) - (x < 0 ? 1 : 0);
}
