namespace GlrSensitivity.Execution;

/// <summary>
/// Carries a failure of the runner or the progress handler, or a lack of memory, out to the public entry. It says nothing
/// about the method in hand, so no fallback may catch it: moving to another method would change the answer.
/// </summary>
/// <param name="failure">What the caller of the estimator is to be told of.</param>
/// <param name="runner">The runner that failed; null for any other failure, which is thrown as it is.</param>
internal sealed class MachineryException(Exception failure, IWorkRunner? runner) : Exception(failure.Message, failure)
{
    public Exception Failure => InnerException!;

    public IWorkRunner? Runner => runner;
}
