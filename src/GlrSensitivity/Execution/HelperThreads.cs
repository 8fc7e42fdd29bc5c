namespace GlrSensitivity.Execution;

/// <summary>
/// Threads that join in the passes of every estimate in the process. They are not the thread pool's, which a pass
/// would hold for seconds while the host's own work waits. They start when first wanted and end when left idle.
/// </summary>
internal static class HelperThreads
{
    private static readonly TimeSpan IdleLife = TimeSpan.FromSeconds(10);
    private static readonly Lock Gate = new();
    private static readonly List<Pass> Open = [];
    private static readonly SemaphoreSlim Calls = new(0);
    private static int alive;
    private static int idle;

    /// <summary>
    /// Calls <paramref name="work"/> here, and on as many as <paramref name="helpers"/> threads that come free
    /// meanwhile. It must share out its own items, and must not throw.
    /// </summary>
    public static void Run(Action work, int helpers)
    {
        var pass = new Pass(work, helpers);
        try
        {
            Offer(pass, helpers);
            work();
        }
        finally
        {
            lock (Gate)
            {
                Open.Remove(pass);
            }

            pass.Working.Signal();
            pass.Working.Wait();
        }
    }

    private static void Offer(Pass pass, int helpers)
    {
        lock (Gate)
        {
            Open.Add(pass);
            int woken = Math.Min(idle, helpers);
            if (woken > 0)
            {
                idle -= woken;
                Calls.Release(woken);
            }

            // Concurrent estimates share one set of helpers, as more threads than processors would gain nothing.
            for (int coming = woken; coming < helpers && alive < Math.Max(helpers, Environment.ProcessorCount - 1); coming++)
            {
                new Thread(Help) { IsBackground = true, Name = "GlrSensitivity" }.UnsafeStart();
                alive++;
            }
        }
    }

    private static void Help()
    {
        do
        {
            while (HelpOnce())
            {
            }
        }
        while (Calls.Wait(IdleLife) || !Retire());
    }

    /// <summary>Works on the oldest pass that has room. If there is none, counts this thread as idle.</summary>
    private static bool HelpOnce()
    {
        Pass? pass;
        lock (Gate)
        {
            pass = Open.Find(static open => open.Places > 0);
            if (pass is null)
            {
                idle++;
                return false;
            }

            pass.Places--;
            pass.Working.AddCount();
        }

        pass.Join();
        return true;
    }

    /// <summary>False if a call came just as the wait ran out.</summary>
    private static bool Retire()
    {
        lock (Gate)
        {
            if (Calls.Wait(0))
            {
                return false;
            }

            (idle, alive) = (idle - 1, alive - 1);
            return true;
        }
    }

    private sealed class Pass(Action work, int places)
    {
        // The caller's culture and async locals reach its point generator and progress handler on every thread.
        private readonly ExecutionContext? context = ExecutionContext.Capture();

        public int Places { get; set; } = places;

        public CountdownEvent Working { get; } = new(1);

        public void Join()
        {
            if (context is null)
            {
                work();
            }
            else
            {
                ExecutionContext.Run(context, static state => ((Action)state!)(), work);
            }

            Working.Signal();
        }
    }
}
