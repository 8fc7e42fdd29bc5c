// Written by tools/fit_approximations.py: change that script, not this file.
using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

/// <summary>Fitted polynomials and rational functions.</summary>
internal static class Approximations
{
    /// <summary>(exp(x) - 1 - x) / x^2, for x in [-0.347, 0.347]. Relative error 2e-16.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ExpRemainder<T>(T x) where T : struct, ILanes<T>
    {
        T square = x * x;
        T p = T.Fma(x, 2.5063369176467134e-08, 2.762017897375158e-07);
        p = T.Fma(p, square, T.Fma(x, 2.755736876027677e-06, 2.480152112103225e-05));
        p = T.Fma(p, square, T.Fma(x, 0.00019841269772476934, 0.0013888888917313017));
        p = T.Fma(p, square, T.Fma(x, 0.008333333333360348, 0.04166666666662397));
        p = T.Fma(p, square, T.Fma(x, 0.1666666666666664, 0.5000000000000001));
        return p;
    }

    /// <summary>(2 atanh(s) - 2s) / s^3 with x = s^2, for x in [0, 0.0295]. Relative error 5e-16.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T LogRemainder<T>(T x) where T : struct, ILanes<T>
    {
        T square = x * x;
        T p = 0.14619124929637733;
        p = T.Fma(p, square, T.Fma(x, 0.15331506559162525, 0.18182895542841898));
        p = T.Fma(p, square, T.Fma(x, 0.22222211047603607, 0.28571428626502643));
        p = T.Fma(p, square, T.Fma(x, 0.3999999999989836, 0.666666666666667));
        return p;
    }

    /// <summary>Phi(-x) exp(x^2 / 2), for x in [0, 37.5]. Relative error 1e-16.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ScaledNormalTail<T>(T x) where T : struct, ILanes<T>
    {
        T square = x * x;
        T p = T.Fma(x, 1.4121956966443914e-06, 3.7836994748197966e-05);
        p = T.Fma(p, square, T.Fma(x, 0.0004967307934184907, 0.004132365199045415));
        p = T.Fma(p, square, T.Fma(x, 0.02382261295560119, 0.09834715061641355));
        p = T.Fma(p, square, T.Fma(x, 0.29076034129553485, 0.5960235863335136));
        p = T.Fma(p, square, T.Fma(x, 0.7762221524604188, 0.49999999999999994));
        T q = 3.5398496625307203e-06;
        q = T.Fma(q, square, T.Fma(x, 9.484328086090052e-05, 0.0012486593015117065));
        q = T.Fma(q, square, T.Fma(x, 0.010453146719396999, 0.06095247536308547));
        q = T.Fma(q, square, T.Fma(x, 0.2566883542619873, 0.786087919768144));
        q = T.Fma(q, square, T.Fma(x, 1.7207573518966317, 2.5673382874376602));
        q = T.Fma(q, square, T.Fma(x, 2.3503288657236907, 1.0));
        return p / q;
    }

    /// <summary>Quantile(p) / (p - 1/2) with x = -log(4p(1 - p)), for x in [0, 9]. Relative error 2e-16.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T NormalQuantileCentre<T>(T x) where T : struct, ILanes<T>
    {
        T square = x * x;
        T p = T.Fma(x, 2.1529762873753278e-09, 9.739635287128909e-08);
        p = T.Fma(p, square, T.Fma(x, 2.632117854883654e-06, 4.690624603209204e-05));
        p = T.Fma(p, square, T.Fma(x, 0.0005957458931485124, 0.005679618623166646));
        p = T.Fma(p, square, T.Fma(x, 0.04156432733300852, 0.2271269679952279));
        p = T.Fma(p, square, T.Fma(x, 0.8765860205736647, 2.5066282746310002));
        T q = T.Fma(x, 3.2082094024597774e-11, 7.148229383729944e-09);
        q = T.Fma(q, square, T.Fma(x, 1.4822091644017475e-07, 5.3284013568781054e-06));
        q = T.Fma(q, square, T.Fma(x, 4.6201496581644024e-05, 0.0009396575128251326));
        q = T.Fma(q, square, T.Fma(x, 0.003786130251867484, 0.05456429537554318));
        q = T.Fma(q, square, T.Fma(x, 0.0879078382165066, 1.0));
        return p / q;
    }

    /// <summary>|Quantile(p)| with x^2 = -log(4p(1 - p)), for x in [3, 27.3]. Relative error 9e-15.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T NormalQuantileTail<T>(T x) where T : struct, ILanes<T>
    {
        T square = x * x;
        T p = T.Fma(x, 1.5516189132237486e-06, 0.00015886073945496157);
        p = T.Fma(p, square, T.Fma(x, 0.002439367370344087, -0.014420690109692979));
        p = T.Fma(p, square, T.Fma(x, -0.07232501974164746, 0.7079249984669198));
        p = T.Fma(p, square, T.Fma(x, -1.6029065198579215, -0.24377542147725298));
        p = T.Fma(p, square, T.Fma(x, 6.227413965127251, -9.179085696713035));
        p = T.Fma(p, square, T.Fma(x, 6.603516166359894, -2.005332532354694));
        T q = 1.0971574523362148e-06;
        q = T.Fma(q, square, T.Fma(x, 0.00011233363448342592, 0.0017279382708694272));
        q = T.Fma(q, square, T.Fma(x, -0.009995471568539442, -0.04994831385075036));
        q = T.Fma(q, square, T.Fma(x, 0.4787267245035434, -1.0766803525348108));
        q = T.Fma(q, square, T.Fma(x, 0.07144253169905519, 2.745791336430274));
        q = T.Fma(q, square, T.Fma(x, -2.7823168808941077, 1.0));
        return p / q;
    }
}
