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

    /// <summary>Newton's method inside a bracket, bisecting when a step leaves it or fails to halve.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Root(Machine slice, Operand target, Operand direction, Operand low, Operand high, double* z, double* scratch, int length)
    {
        // An end of the bracket is infinite until a value has been seen on that side. A zero last step marks the end.
        double* below = scratch, above = scratch + length, last = scratch + (2 * length), before = scratch + (3 * length);
        for (int i = 0; i < length; i++)
        {
            (below[i], above[i], last[i], before[i]) = (double.NegativeInfinity, double.PositiveInfinity, 100, 100);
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

                double x = z[i], miss = value[i] - target[i], from = low[i], to = high[i];
                bool under = direction[i] * miss <= 0;
                double left = below[i] = under ? x : below[i], right = above[i] = under ? above[i] : x;
                double next = x - (miss / slope[i]), move = Math.Abs(next - x);
                if (double.IsNaN(miss) || (under ? x >= to : x <= from))
                {
                    (next, move) = (double.IsNaN(miss) ? miss : under ? double.PositiveInfinity : double.NegativeInfinity, 0);
                }
                else if (move < 3e-7 && next >= left && next <= right && move < 0.1 * last[i] && double.IsFinite(slope[i]))
                {
                    move = 0;
                }
                else if (!(next > left && next < right && next >= from && next <= to && move > 0 && move < 0.5 * before[i]))
                {
                    next = double.IsInfinity(right) ? Math.Min(to, x + 3) : double.IsInfinity(left) ? Math.Max(from, x - 3) : 0.5 * (left + right);
                    move = right - left < 1e-13 ? 0 : Math.Abs(next - x);
                }

                (z[i], before[i], last[i]) = (next, last[i], move);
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
            (below[i], turn[i], sign[i]) = (from[i], double.PositiveInfinity, 0);
            z[i] = Math.Min(below[i] + 1e-5, Slice.Reach);
            open += (done[i] = below[i] < Slice.Reach ? 0 : 1) == 0 ? 1 : 0;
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

                double here = slope[i] > 0 ? 1 : slope[i] < 0 ? -1 : 0;
                sign[i] = sign[i] == 0 ? here : sign[i];
                (below[i], turn[i]) = here * sign[i] < 0 ? (below[i], z[i]) : (z[i], turn[i]);
                z[i] = double.IsInfinity(turn[i]) ? Math.Min(z[i] + ScanStep, Slice.Reach) : 0.5 * (below[i] + turn[i]);
                if (below[i] >= Slice.Reach || turn[i] - below[i] < 1e-6)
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
}
